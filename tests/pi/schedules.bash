# shellcheck shell=bash
# The part of `checks` that tries an enabled timer. It sets the clock, so that no check has to wait for an hour to come.

timer=sterild-cycle@deep-clean.timer
timer_settings=/etc/systemd/system/$timer.d

# What a time daemon tells the kernel: adjtimex(2), call 171 on arm64, with a new bound on the clock's error.
set_clock_error() { perl -e '$t = pack "l x4 q q q x200", 4, 0, 0, $ARGV[0]; exit(syscall(171, $t) < 0)' "$1"; }
jump_to() { date --set "$1" > /dev/null && set_clock_error "${2:-0}"; }
set_calendar() {
  mkdir -p "$timer_settings"
  printf '[Timer]\nOnCalendar=\nOnCalendar=%s\n' "$1" > "$timer_settings/schedule.conf"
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
ln -sf /usr/share/zoneinfo/Asia/Jakarta /etc/localtime
jump_to '2031-01-01 02:00:00'
clear_trace
check "a calendar that is none is refused" prints 'is not a calendar' sterilctl schedule add deep-clean 25:00
check "a program that is none is refused" prints 'deep-clean' sterilctl schedule add deep 03:00
check "a schedule is added for an hour that has just passed" sterilctl schedule add deep-clean '*-*-* 02:00'
check "and is changed" prints 'Next run  2031-01-01 03:00:00' sterilctl schedule add deep-clean Mon..Sun 3:00
eventually runs_are_over
check "neither has lit the lamp" fails lamp_was_lit

clear_trace
jump_to '2031-01-01 02:59:57'
check "it runs its cycle at 03:00" eventually lamp_was_on_for_at_least 3
eventually runs_are_over
check "the list has its result" prints 'Last run  2031-01-01 03:00:.., completed' sterilctl schedule list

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
sterilctl ack > /dev/null && sterilctl ack > /dev/null

open_door
stays_dark "the door is open" 'the door is open' jump_to '2031-01-06 12:59:57'
close_door
check "the list says that it was missed" prints '2031-01-06 13:00:.., MISSED: the door is open' sterilctl schedule list
systemctl restart sterild
check "the LCD's lines say so, even after a restart" eventually lcd_showed 'MISSED RUN'
check "it is acknowledged" eval 'sterilctl ack && fails prints MISSED sterilctl status'
check "the schedule is removed" prints 'There is no schedule' sterilctl schedule remove deep-clean

systemctl start sterild-cycle@long.timer
for unit in sterild-cycle@long sterild-cycle-timed@long; do
  jump_to "$(date --date tomorrow +%F) 02:59:57"
  check "another timer lights the lamp" eventually lamp_on
  check "stopping $unit puts it off" eval "systemctl stop $unit && lamp_off"
  eventually runs_are_over
done
systemctl stop sterild-cycle@long.timer
