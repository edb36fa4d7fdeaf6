# Writes version.c from VERSION, SIMGRID, and the lists of files ARITHMETIC and MODEL.
function(digest name text)
  foreach(file IN LISTS ARGN)
    file(SHA256 "${file}" part)
    string(APPEND text "${part}")
  endforeach()
  string(SHA256 text "${text}")
  set(${name} "${text}" PARENT_SCOPE)
endfunction()

digest(arithmetic "" ${ARITHMETIC})
digest(model "${VERSION} ${SIMGRID} ${arithmetic}" ${MODEL})
string(SUBSTRING "${model}" 0 16 model)
string(REGEX MATCH "[0-9]+\\.[0-9]+" simgrid "(${SIMGRID})")
file(WRITE version.c "#include \"base/version.h\"\n"
                     "const char esrsim_version[] = \"${VERSION}\";\n"
                     "const char esrsim_simgrid_version[] = \"${simgrid}\";\n"
                     "const char esrsim_arithmetic_digest[] = \"${arithmetic}\";\n"
                     "const char esrsim_model_digest[] = \"${model}\";\n")
