#!/usr/bin/env bash
# Opens the tour with the packaged extension, in a profile that touches no other.
set -euo pipefail
cd "$(dirname "$0")/.."
vsix=$PWD/vscode-extension/cau.vsix
profile=$PWD/.cache/profile
mkdir -p "$profile/data/User"
[ -e "$profile/data/User/settings.json" ] || cp scripts/profile-settings.json "$profile/data/User/settings.json"

# The `code` of a remote window (SSH, WSL, a container) ignores these options, and does not list them.
has_profiles() {
  local help
  help=$("$1" --help 2> /dev/null < /dev/null) && [[ $help == *--user-data-dir* && $help == *--extensions-dir* ]]
}

# VS Code puts a socket in this folder, and a socket's path has at most 103 bytes on macOS.
# So a long path is reached through a link, which is kept for the next run.
short_data_folder() {
  local data=$profile/data short
  if [ "${OS-}" = Windows_NT ] || [ "$(printf %s "$data" | wc -c)" -le 80 ]; then
    echo "$data"
    return
  fi
  short=$(cat "$profile/short" 2> /dev/null || true)
  if ! [[ -O $short && ! -L $short && $short/data -ef $data ]]; then
    short=$(mktemp -d /tmp/cau.XXXXXX) || return # macOS's own temporary folder has a long path too
    ln -s "$data" "$short/data"
    echo "$short" > "$profile/short"
  fi
  echo "$short/data"
}

application="Applications/Visual Studio Code.app/Contents/Resources/app/bin/code"
for code in code "$HOME/$application" "/$application"; do
  command -v "$code" > /dev/null || continue
  if has_profiles "$code"; then
    data=$(short_data_folder)
    own=(--user-data-dir "$data" --extensions-dir "$profile/extensions")
    "$code" "${own[@]}" --install-extension "$vsix" --force
    exec "$code" "${own[@]}" --new-window "$PWD/examples" "$PWD/examples/tour.cau"
  fi
  echo "This \`code\` cannot open a separate profile, as in a remote window, so code-server is used."
  echo "To install the extension in your own profile instead: code --install-extension $(printf %q "$vsix")"
  break
done

scripts/install-code-server.sh .cache/code-server
own=(--user-data-dir "$profile/data" --extensions-dir "$profile/extensions" --config "$profile/config.yaml")
export XDG_DATA_HOME=$profile/xdg XDG_CACHE_HOME=$profile/xdg
.cache/code-server/code-server "${own[@]}" --install-extension "$vsix" --force > /dev/null

PASSWORD=$(python3 -c 'import secrets; print(secrets.token_urlsafe(15))')
read -r port address < <(python3 scripts/tour_address.py "$PWD/examples/tour.cau")
sockets=$(mktemp -d /tmp/cau.XXXXXX) # a Unix socket's path must be short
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
