@echo off
setlocal
set "root=%~dp0.."
set "java=java"
if defined JAVA_HOME set "java=%JAVA_HOME%\bin\java.exe"
if exist "%java%" goto run
where /q java || goto missing
if defined JAVA_HOME goto missing

:run
set "gateway="
if "%~1"=="run" set gateway="@%root%\lib\gateway.options"
"%java%" "@%root%\lib\jvm.options" %gateway% %SLUICE_JAVA_OPTS% -cp "%root%\lib\*" dev.sluice.runtime.cli.Main %*
exit /b %errorlevel%

:missing
echo sluice: needs Java 17 or later; install it or set JAVA_HOME>&2
exit /b 1
