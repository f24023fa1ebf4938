# shellcheck shell=bash
# The part of `checks` that plays a maker, from the package's installing to a completed cycle.
# The guest has no firmware and can't reboot, so starting the service stands in for the reboot.
# Its pins give no edges, so its cabinet has no button.

commands=0
types() { commands=$((commands + 1)) && "$@"; }

# talks COMMAND QUESTION ACTION...: runs the command in a terminal. At each question it waits for those words, and then
# runs the action, whose output is typed.
talks() {
  local keys deadline seen=0
  rm -f /tmp/keys /tmp/talk && mkfifo /tmp/keys && touch /tmp/talk
  script --quiet --return --command "$1" /dev/null < /tmp/keys > /tmp/talk &
  local talker=$!
  exec {keys}> /tmp/keys
  shift
  while (($# > 0)); do
    deadline=$((SECONDS + 60))
    until [[ $(tail -c +$((seen + 1)) /tmp/talk | tr -d '\r' | tr '\n' ' ') == *"$1"*'> ' ]]; do
      ((SECONDS < deadline)) || { echo "It never asked: $1"; tail -n 12 /tmp/talk; kill $talker; return 1; }
      sleep 0.2
    done
    seen=$(wc -c < /tmp/talk)
    eval "$2" >&"$keys"
    shift 2
  done
  wait $talker || { tail -n 18 /tmp/talk; return 1; }
  exec {keys}>&-
}

on='Enter to go on'
toothbrush_relay_on() { is_output 17 && is_high 17; }
answer_if() { eventually "$@" && echo y || echo n; }

mkdir -p /boot/firmware
printf 'dtparam=audio=on\n[pi5]\n' > /boot/firmware/config.txt
check "the package installs" types install_package
check "with no settings, the service does not run" fails is_up
check "setup writes the settings and config.txt" types talks 'sterilctl setup' \
  'Which is your cabinet' 'echo other' 'What switches the lamp' 'echo 2' 'Which display' 'echo 2' 'Which buttons' 'echo 1' \
  'a buzzer' 'echo y' 'emergency stop' 'echo n' 'AS7331' 'echo n' 'How long' 'echo 3s' 'Which language' 'echo 1' \
  "$on" echo "$on" echo "$on" echo "$on" echo \
  'Write the settings' 'echo y' 'Add them now' 'echo y'
check "config.txt holds the relay open" grep -x 'gpio=17=op,dl' /boot/firmware/config.txt
check "its old self is kept" fails grep gpio /boot/firmware/config.txt.before-setup
check "with no service yet, no pin has been driven" fails prints . trace

check "the service starts, as it would after the reboot" types systemctl start sterild
check "setup goes on with doctor and the self-test" types talks 'sterilctl setup' \
  'There are settings' 'echo 1' 'Test the wiring now' 'echo y' \
  'Close the door' echo 'Open the door' open_door 'Close the door' close_door \
  'What' 'echo 1' 'three beeps' echo 'Did it beep' 'echo y' \
  'Type yes' 'echo yes' 'Is the lamp on' 'answer_if toothbrush_relay_on' 'open the door' open_door \
  'Has the lamp gone off' 'answer_if fails toothbrush_relay_on'
close_door
sleep 2  # with no edge, the daemon learns of that by its poll, and calls a start that comes with it stale
clear_trace
check "a cycle completes" types sterilctl start --wait
check "the relay pin was high for its 3 s" lamp_was_on_for_at_least 3
check "that took $commands commands, of eight at most" test $commands -le 8

systemctl stop sterild
rm -r /boot/firmware /var/lib/sterild/*
