#!/usr/bin/env bash
# Opens the tour with the packaged extension, in a profile that touches no other.
set -euo pipefail
cd "$(dirname "$0")/.."
vsix=$PWD/vscode-extension/cau.vsix
profile=$PWD/.cache/profile
mkdir -p "$profile/data/User"
[ -e "$profile/data/User/settings.json" ] || cp scripts/profile-settings.json "$profile/data/User/settings.json"
own=(--user-data-dir "$profile/data" --extensions-dir "$profile/extensions")

if command -v code > /dev/null; then
  code "${own[@]}" --install-extension "$vsix" --force
  exec code "${own[@]}" --new-window "$PWD/examples" "$PWD/examples/tour.cau"
fi

scripts/install-code-server.sh .cache/code-server
own+=(--config "$profile/config.yaml")
export XDG_DATA_HOME=$profile/xdg XDG_CACHE_HOME=$profile/xdg
.cache/code-server/code-server "${own[@]}" --install-extension "$vsix" --force > /dev/null

PASSWORD=$(python3 -c 'import secrets; print(secrets.token_urlsafe(15))')
read -r port address < <(python3 scripts/tour_address.py "$PWD/examples/tour.cau")
sockets=$(mktemp -d) # a Unix socket's path must be short
trap 'rm -rf "$sockets"' EXIT
PASSWORD=$PASSWORD .cache/code-server/code-server "${own[@]}" --auth password \
  --bind-addr "127.0.0.1:$port" --session-socket "$sockets/ipc" "$PWD/examples" 2>&1 |
  while read -r line; do
    echo "$line" >> "$profile/code-server.log"
    case $line in
      *"HTTP server listening"*) printf '\nOpen      %s\nPassword  %s\n\nCtrl-C stops it.\n' "$address" "$PASSWORD" ;;
      *"] error "*) echo "$line" >&2 ;;
    esac
  done
