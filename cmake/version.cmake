# Writes version.c from VERSION and a digest of FILES.
foreach(file IN LISTS FILES)
  file(SHA256 "${file}" digest)
  string(APPEND digests "${digest}")
endforeach()
string(SHA256 digest "${VERSION}${digests}")
file(WRITE version.c "#include \"base/version.h\"\n"
                     "const char esrsim_version[] = \"${VERSION}\";\n"
                     "const char esrsim_source_digest[] = \"${digest}\";\n")
