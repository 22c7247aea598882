@ECHO OFF
REM Shell commands to run at boot, unless drive C: has an AUTOEXEC.BAT.
ECHO Type help for the commands, or cat README.TXT for a tour.
