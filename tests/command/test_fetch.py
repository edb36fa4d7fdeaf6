"""Downloads, from a server of our own on the loopback address."""
import http.server
import io
import tarfile
import threading
from support import Case, main

MATRIX = b"%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 3\n"
data = io.BytesIO()
with tarfile.open(fileobj=data, mode="w:gz") as tar:
    info = tarfile.TarInfo("Two/Two.mtx")
    info.size = len(MATRIX)
    tar.addfile(info, io.BytesIO(MATRIX))
ARCHIVE = data.getvalue()
BAD = {"Cut": ARCHIVE[:90], "Unsized": ARCHIVE[:90], "Tail": ARCHIVE[:-4], "Portal": b"<html>log in</html>",
       "Blank": b"\n<html>log in</html>", "Json": b'{"error": 1}', "Flipped": ARCHIVE[:-6] + b"xx" + ARCHIVE[-4:]}


class Handler(http.server.BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        group = self.path.split("/")[2]
        self.send_response({"Moved": 302, "Absent": 404, "Busy": 503}.get(group, 200))
        self.send_header("Location", "/MM/Good/Two.tar.gz")
        if group == "Cut" or group not in BAD:
            self.send_header("Content-Length", str(len(ARCHIVE)))
        self.end_headers()
        self.wfile.write(BAD.get(group, ARCHIVE))

    def log_message(self, *arguments):
        pass


class Fetch(Case):
    def setUp(self):
        super().setUp()
        self.server = http.server.HTTPServer(("127.0.0.1", 0), Handler)
        self.server.requests = []
        threading.Thread(target=self.server.serve_forever, daemon=True).start()
        self.addCleanup(self.server.server_close)
        self.addCleanup(self.server.shutdown)
        self.env.update(ESRSIM_SUITESPARSE_URL=f"http://127.0.0.1:{self.server.server_port}/MM", no_proxy="127.0.0.1")

    def test_downloads_once(self):
        path = self.esrsim("fetch", "Moved/Two").stdout.strip()
        self.assertEqual((self.dir / path).read_bytes(), ARCHIVE)
        for name in ("Moved", "Good"):
            self.assertEqual(self.small(f"problem.matrix=suitesparse:{name}/Two")["matrix"]["rows"], 2)
        self.assertEqual(self.server.requests, [f"/MM/{group}/Two.tar.gz" for group in ("Moved", "Good", "Good")])

    def test_replaces_a_damaged_copy(self):
        self.write("cache/esrsim/matrices/Good/Two.tar.gz", BAD["Json"])
        self.assertEqual((self.dir / self.esrsim("fetch", "Good/Two").stdout.strip()).read_bytes(), ARCHIVE)

    def test_keeps_nothing_of_a_failure(self):
        self.refused("404", "fetch", "Absent/Two")
        self.refused("GROUP/NAME", "fetch", "../Two")
        for group in (*BAD, "Busy"):
            self.refused("cannot download", "fetch", f"{group}/Two", status=1)
        self.assertEqual([path for path in self.dir.glob("cache/**/*") if path.is_file()], [])


if __name__ == "__main__":
    main()
