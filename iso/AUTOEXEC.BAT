@ECHO OFF
REM Shell commands to run at boot, unless drive C: has an AUTOEXEC.BAT.
