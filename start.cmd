@echo off
rem Installs what is missing and opens the sample project, on Windows.
setlocal
rem Unlike cd, pushd also enters a folder on a share.
pushd "%~dp0"

if exist .venv\pyvenv.cfg goto install
for %%v in (3.11 3.12 3.13) do if not exist .venv\pyvenv.cfg call py -%%v -m venv .venv >nul 2>&1
if exist .venv\pyvenv.cfg goto install
echo Izvod needs Python 3.11, 3.12 or 3.13. Install it with this command, then run this again:
echo     winget install Python.Python.3.11
goto failed

:install
rem The stamp is a copy of all that the installation depends on: this folder's place, the pins and the project.
cd >.venv\wanted
type setup\requirements.txt >>.venv\wanted
type pyproject.toml >>.venv\wanted
call fc /b .venv\wanted .venv\installed >nul 2>&1
if not errorlevel 1 goto open
echo Installing Python packages into .venv; the first time takes a few minutes.
call .venv\Scripts\python -m pip install --quiet --requirement setup\requirements.txt
if errorlevel 1 goto failed
call .venv\Scripts\python -m pip install --quiet --no-deps --editable .
if errorlevel 1 goto failed
copy /y .venv\wanted .venv\installed >nul
call .venv\Scripts\python -m izvod.app doctor

:open
if not exist sample-project\izvod.toml call .venv\Scripts\python -m izvod.app init sample-project --sample
call .venv\Scripts\python -m izvod.app sample-project
if errorlevel 1 goto failed
popd
exit /b 0

:failed
rem After a double click, the message would otherwise vanish with its window.
pause
popd
exit /b 3
