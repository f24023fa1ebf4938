# shellcheck shell=bash
# The part of `checks` that tries an enabled timer. It sets the clock, so that no check has to wait for an hour to come.

timer=sterild-cycle@deep-clean.timer
timer_settings=/etc/systemd/system/$timer.d

# What a time daemon tells the kernel: adjtimex(2), call 171 on arm64, with a new bound on the clock's error.
set_clock_error() { perl -e '$t = pack "l x4 q q q x200", 4, 0, 0, $ARGV[0]; exit(syscall(171, $t) < 0)' "$1"; }
jump_to() { date --set "$1" > /dev/null && set_clock_error "${2:-0}"; }
set_calendar() {
  mkdir -p "$timer_settings"
  printf '[Timer]\nOnCalendar=\nOnCalendar=%s\n' "$1" > "$timer_settings/time.conf"
  systemctl daemon-reload
}

runs_are_over() { ! systemctl list-jobs | grep -q sterild-cycle; }
said_why() { journalctl --cursor-file /tmp/cursor --unit 'sterild-cycle*' --output cat | grep -c -- "$1"; }

# stays_dark DESCRIPTION REASON COMMAND...: the command makes systemd fire the timer.
stays_dark() {
  clear_trace
  journalctl --lines 1 --cursor-file /tmp/cursor > /dev/null
  "${@:3}"
  check "$1: the run says why it fails" eventually said_why "$2"
  eventually runs_are_over
  check "$1: the lamp stays off" fails lamp_was_lit
}

# The clock's jumps would fire Debian's own timers too, whose jobs would starve this slow machine.
systemctl stop '*.timer'
systemctl mask --runtime systemd-time-wait-sync.service 2> /dev/null # there is no time server here
ln -sf /usr/share/zoneinfo/Asia/Jakarta /etc/localtime
jump_to '2031-01-01 02:00:00'
check "a timer is enabled" systemctl enable --now "$timer"
eventually runs_are_over

clear_trace
jump_to '2031-01-01 02:59:57'
check "it runs its cycle at 03:00" eventually lamp_was_on_for_at_least 3
eventually runs_are_over

edit_while_stopped() {
  systemctl stop "$timer"
  jump_to '2031-01-01 12:00:01'
  set_calendar 12:00
  systemctl enable --now "$timer"
}
stop_across_the_hour() {
  systemctl stop "$timer"
  jump_to '2031-01-02 12:00:01'
  systemctl start "$timer"
}
edit_while_running() {
  jump_to '2031-01-02 13:00:01'
  set_calendar 13:00
}
stays_dark "stopped, edited and started" 'has named no time' edit_while_stopped
stays_dark "stopped across its hour" 'has named no time' stop_across_the_hour
stays_dark "edited while running" 'has named no time' edit_while_running
stays_dark "the clock jumps past its hour" 'has named no time' jump_to '2031-01-03 13:05:00'
stays_dark "the clock is not synchronised" 'no time server' jump_to '2031-01-04 12:59:57' 16000000

clear_trace
check "a cycle still runs by hand, with no time server" systemctl start sterild-cycle@deep-clean
check "it had its 3 s" lamp_was_on_for_at_least 3
clear_trace
jump_to '2031-01-05 12:59:57'
check "the timer runs its cycle at the new time" eventually lamp_was_on_for_at_least 3
eventually runs_are_over
systemctl disable --now "$timer" 2> /dev/null

systemctl start sterild-cycle@long.timer
for unit in sterild-cycle@long sterild-cycle-timed@long; do
  jump_to "$(date --date tomorrow +%F) 02:59:57"
  check "another timer lights the lamp" eventually lamp_on
  check "stopping $unit puts it off" eval "systemctl stop $unit && lamp_off"
  eventually runs_are_over
done
systemctl stop sterild-cycle@long.timer
