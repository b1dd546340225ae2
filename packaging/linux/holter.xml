<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-holter-study">
    <comment>Holter study</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <icon name="holter"/>
    <glob pattern="*.holter"/>
  </mime-type>
</mime-info>
