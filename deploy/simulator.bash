# shellcheck shell=bash
# For scripts that need a simulated cabinet of their own. Source it from the top of the checkout.

# Starts `sterild --simulate`, points sterilctl at it, and stops it when the script ends.
start_simulator() {
  PATH=$PWD/build/bin:$PATH
  scratch=$(mktemp -d)
  export STERILD_SOCKET=$scratch/control.sock
  sterild --simulate --remote-socket "$scratch/remote.sock" 2> "$scratch/log" &
  simulator=$!
  trap 'kill "$simulator" ${gateway:+"$gateway"} 2> /dev/null || true; wait "$simulator" ${gateway:+"$gateway"} || true; rm -rf "$scratch"' EXIT

  until sterilctl status &> /dev/null; do
    kill -0 "$simulator" 2> /dev/null || { cat "$scratch/log" >&2; exit 1; }
    sleep 0.05
  done
}

# Starts a gateway for that simulator, on a free port of loopback, and prints a link that pairs a browser.
start_gateway() {
  printf 'version: 1\nweb: {listen: 127.0.0.1:0}\n' > "$scratch/gateway.yaml"
  sterild-gateway --config "$scratch/gateway.yaml" --socket "$scratch/remote.sock" --state-dir "$scratch/gateway" 2> "$scratch/gateway.log" &
  gateway=$!
  until [[ -s $scratch/gateway/url ]]; do
    kill -0 "$gateway" 2> /dev/null || { cat "$scratch/gateway.log" >&2; exit 1; }
    sleep 0.05
  done
  sterild-gateway --config "$scratch/gateway.yaml" --state-dir "$scratch/gateway" pair demo 2> /dev/null | sed -n 1p
}
