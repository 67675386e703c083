cmtui_define_policy(TDB0001 tinydb 2.0
  "Table names ignore case.
OLD tells Users from users. NEW takes them for one table.")
cmtui_define_policy(TDB0002 tinydb 3.0
  "Dates that do not exist are refused.
OLD turns 30 February into 1 or 2 March. NEW reports an error."
  ALIAS strict_dates DEFAULT QUIET)

# This settles TDB0001. TDB0002 is left to the user until version 3.0.
cmtui_policy(VERSION 2.0)
