<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="audio/x-wav"><glob pattern="*.bwf"/><glob pattern="*.wave"/></mime-type>
  <mime-type type="audio/x-rf64"><comment>RF64 audio</comment><glob pattern="*.rf64"/></mime-type>
  <mime-type type="audio/x-w64"><comment>Wave64 audio</comment><glob pattern="*.w64"/></mime-type>
</mime-info>
