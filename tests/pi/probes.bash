# shellcheck shell=bash
# What the guest judges by: the GPIO registers and the kernel's trace, never the daemon's word.

relay=17 last_relay=22 door=4 guard=6 sense=13
tracing=/sys/kernel/tracing
failures=0

say() { echo "pi: $*" && echo "$*" >> /run/said; }

# check DESCRIPTION COMMAND...
check() {
  if "${@:2}" > /tmp/check.out 2>&1; then
    say "ok      $1"
  else
    say "FAILED  $1"
    failures=$((failures + 1))
    { tail -n 8 /tmp/check.out && journalctl --unit 'sterild*' --lines 15 --no-pager; } | sed 's/^/pi:         /'
  fi
}

fails() { ! "$@"; }
prints() { "${@:2}" 2>&1 | tee /dev/stderr | grep -c -- "$1"; }

eventually() {
  local give_up=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < give_up)) || return 1
    sleep 0.1
  done
}

# rpc METHOD [PARAMS] prints the whole HTTP answer. It gives the gateway `token`.
token=none
rpc() {
  local params=${2:-'{}'} body
  body="{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"$1\",\"params\":$params}"
  {
    printf 'POST /rpc HTTP/1.0\r\nHost: localhost\r\nAuthorization: Bearer %s\r\nContent-Type: application/json\r\n' "$token"
    printf 'Content-Length: %d\r\n\r\n%s' ${#body} "$body"
    cat <&3 >&4
  } 4>&1 3<> /dev/tcp/127.0.0.1/8080 >&3
}

is_output() { ((($(busybox devmem $((0x3f200000 + 4 * ($1 / 10)))) >> $1 % 10 * 3 & 7) == 1)); }
is_high() { (($(busybox devmem 0x3f200034) >> $1 & 1)); }
lamp_on() { is_output $relay && is_high $relay && is_output $last_relay && is_high $last_relay; }
lamp_off() { is_output $relay && ! is_high $relay && is_output $last_relay && ! is_high $last_relay; }
raise() { busybox devmem 0x3f20001c 32 $((1 << $1)); }
lower() { busybox devmem 0x3f200028 32 $((1 << $1)); }
open_door() { raise $door; }
close_door() { lower $door; }
trip_guard() { raise $guard; }
clear_guard() { lower $guard; }
show_light() { raise $sense; }
show_darkness() { lower $sense; }

start_tracing() {
  mountpoint -q $tracing || mount -t tracefs tracefs $tracing
  base=$(cat /sys/class/gpio/gpiochip*/base 2> /dev/null | sort -n | head -n 1)
  base=${base:-512}
  echo mono > $tracing/trace_clock
  echo 1 > $tracing/events/gpio/gpio_value/enable
  echo 1 > $tracing/events/signal/signal_generate/enable
  echo 'comm == "sterild" && sig != 17' > $tracing/events/signal/signal_generate/filter
}

clear_trace() { echo > $tracing/trace; }

# "time pin level" for each write, "time door level" for each reading of the door, and "time signal".
trace() {
  awk -v base="$base" -v door=$door '
    { for (i = 1; i <= NF; i++) if ($i ~ /^[0-9]+\.[0-9]+:$/) { time = $i; sub(":", "", time) } }
    / gpio_value: .* set / { print time, $(NF - 2) - base, $NF }
    / gpio_value: .* get / && $(NF - 2) - base == door { print time, "door", $NF }
    / signal_generate: / { print time, "signal" }' $tracing/trace
}

# From the first signal, or else from the last moment at which the door read closed, until the last relay is off.
ms_to_lamp_off() {
  trace | awk -v relay=$last_relay '
    $2 == "signal" && !signal { signal = $1 }
    $2 == "door" && !$3 { closed = $1 }
    $2 == relay && !$3 { printf "%.1f", ($1 - (signal ? signal : closed)) * 1000; exit }'
}

lamp_was_lit() { trace | grep -cE " ($relay|$last_relay) 1$"; }
lamp_was_on_for_at_least() {
  trace | awk -v relay=$relay -v least="$1" '
    $2 == relay && $3 { on = $1 }
    $2 == relay && !$3 && on { print $1 - on; long = $1 - on >= least; exit }
    END { exit !long }'
}
lcd_showed() { trace | awk -f /test/decode_lcd.awk | grep -cF -- "$1"; }
