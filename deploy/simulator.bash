# shellcheck shell=bash
# For scripts that need a simulated cabinet of their own. Source it from the top of the checkout.

# Starts `sterild --simulate`, points sterilctl at it, and stops it when the script ends.
start_simulator() {
  PATH=$PWD/build/bin:$PATH
  scratch=$(mktemp -d)
  export STERILD_SOCKET=$scratch/control.sock
  sterild --simulate 2> "$scratch/log" &
  simulator=$!
  trap 'kill "$simulator" 2> /dev/null && wait "$simulator"; rm -rf "$scratch"' EXIT

  until sterilctl status &> /dev/null; do
    kill -0 "$simulator" 2> /dev/null || { cat "$scratch/log" >&2; exit 1; }
    sleep 0.05
  done
}
