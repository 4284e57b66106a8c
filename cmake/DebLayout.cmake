# CPack runs this on the installed files, to put some where Debian and its programs look for them.

set(usr ${CPACK_TEMPORARY_DIRECTORY}${CPACK_PACKAGING_INSTALL_PREFIX})

set(installed ${usr}/${CPACK_VARVE_LIBDIR}/gdalplugins)
set(searched ${usr}/${CPACK_VARVE_SYSTEM_LIBDIR}/gdalplugins)
if(EXISTS ${installed} AND NOT EXISTS ${searched})
  file(MAKE_DIRECTORY ${usr}/${CPACK_VARVE_SYSTEM_LIBDIR})
  file(RENAME ${installed} ${searched})
endif()

if(EXISTS ${usr}/share/man/man1/varve.1)
  execute_process(COMMAND gzip -9 --no-name ${usr}/share/man/man1/varve.1 COMMAND_ERROR_IS_FATAL ANY)
endif()

file(READ ${usr}/share/doc/varve/LICENSE licence)
file(READ ${usr}/share/doc/varve/LICENSE.leaflet leaflet_licence)
file(WRITE ${usr}/share/doc/varve/copyright "${licence}\n${leaflet_licence}")

# Whatever the umask of whoever builds it.
execute_process(COMMAND chmod -R u=rwX,go=rX ${usr} COMMAND_ERROR_IS_FATAL ANY)
