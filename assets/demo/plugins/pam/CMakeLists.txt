cmtui_add_plugin(pam SOURCES pam.c HELP "Check passwords with PAM. They must not travel in clear."
  CATEGORIES security REQUIRES WITH_TLS ON)
