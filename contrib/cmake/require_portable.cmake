# Run by CPack before it packs.
if(NOT CPACK_HELICITY_MHD_PORTABLE)
  message(FATAL_ERROR "This build is for this machine's processor and may crash on others. "
    "Configure with -DHELICITY_MHD_PORTABLE=ON, or run contrib/package.")
endif()
