@ECHO OFF
REM The web page listens on COM2, and draws what arrives there as its timeline.
trace each AUX
