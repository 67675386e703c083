cmtui_add_plugin(cluster SOURCES cluster.c HELP "Spread tables over several servers."
  DEFAULT NO CATEGORIES experimental REQUIRES WITH_REPLICATION ON)
