# Shared by ./start, ./check and setup/build-deb, which source it from the checkout's root.

WINDOW_PACKAGES="libdbus-1-3 libegl1 libgl1 libfontconfig1 libglib2.0-0 libxkbcommon0 libasound2 libgbm1 libnss3
  libxcomposite1 libxdamage1 libxfixes3 libxkbfile1 libxrandr2 libxtst6 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1
  libxcb-shape0 libxkbcommon-x11-0 fonts-dejavu-core fonts-oldstandard"
RECOGNITION_PACKAGES="tesseract-ocr tesseract-ocr-rus tesseract-ocr-eng tesseract-ocr-fra tesseract-ocr-deu
  tesseract-ocr-lat tesseract-ocr-script-cyrl djvulibre-bin sane-utils
  hunspell-ru hunspell-en-us hunspell-fr-classical hunspell-de-de"
DESKTOP_PACKAGES="shared-mime-info desktop-file-utils hicolor-icon-theme"
RUN_PACKAGES="ca-certificates python3 python3-venv yaz $WINDOW_PACKAGES $RECOGNITION_PACKAGES $DESKTOP_PACKAGES"

install_packages() {
  local package missing=() sudo=()
  if ! command -v apt-get >/dev/null; then
    echo "This is not a Debian system, so no system package is installed. 'izvod doctor' lists what is missing." >&2
    return
  fi
  for package in "$@"; do
    [ "$(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null)" = installed ] || missing+=("$package")
  done
  [ ${#missing[@]} -gt 0 ] || return 0
  echo "Installing these system packages with apt-get: ${missing[*]}" >&2
  if [ "$(id -u)" != 0 ]; then
    if ! command -v sudo >/dev/null; then
      echo "That needs administrator's rights, and there is no sudo. Install them as root, then run this again." >&2
      exit 3
    fi
    echo "That needs administrator's rights, so sudo may ask for your password." >&2
    sudo=(sudo)
  fi
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# The system's own Python comes first: it is the one that users have, so it is the one to be tested.
make_environment() {
  local python
  for python in /usr/bin/python3 python3.11 python3; do
    if "$python" -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      "$python" -m venv .venv
      return
    fi
  done
  echo "Izvod needs Python 3.11 or later, with venv, as python3. Install it, then run this again." >&2
  exit 3
}

# Makes .venv hold the pins in the given file, and Izvod itself, run from this checkout.
install_python() {
  local stamp=".venv/$(basename "$1").installed" wanted
  wanted=$({ pwd; cat "$1" pyproject.toml; } | cksum)
  [ -f "$stamp" ] && [ "$(cat "$stamp")" = "$wanted" ] && return
  echo "Installing Python packages into .venv; the first time takes a few minutes." >&2
  [ -x .venv/bin/pip ] || make_environment
  .venv/bin/python -m pip install --quiet --requirement "$1"
  .venv/bin/python -m pip install --quiet --no-deps --editable .
  echo "$wanted" >"$stamp"
}
