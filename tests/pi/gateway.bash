# shellcheck shell=bash
# The gateway's package, on the emulated Pi. `checks` sources this while the daemon runs.

gateway() { systemctl show --value --property MainPID sterild-gateway; }
as_gateway() { setpriv --reuid sterild-gateway --regid sterild-gateway --init-groups "$@"; }

check "the gateway's package installs" apt-get install --yes --quiet /test/sterild-gateway_*.deb
check "the gateway runs, and refuses a stranger" eventually prints ' 401 ' rpc status
check "systemd-analyze rates the gateway 2.0 or better" systemd-analyze security --threshold 20 sterild-gateway
say "rating  $(systemd-analyze security sterild-gateway | grep -o 'sterild-gateway.service: [0-9.]*')"
check "its user can't use the control socket" prints 'Permission denied' as_gateway sterilctl status
check "nor read the records" prints 'Permission denied' as_gateway cat /var/lib/sterild/records.db
check "nor open the GPIO chip" prints 'Permission denied' as_gateway cat /dev/gpiochip0
check "nor take the daemon's lock" prints 'Permission denied' as_gateway cat /run/sterild-remote/remote.sock.lock
check "the service does not even see the GPIO chip" fails test -e "/proc/$(gateway)/root/dev/gpiochip0"
check "nor the control socket" fails test -e "/proc/$(gateway)/root/run/sterild/control.sock"
check "the daemon still has no network" has sterild PrivateNetwork yes

# shellcheck disable=SC2034 # rpc gives it
token=$(sterild-gateway token add Ana --role operate)
check "pair prints a link" prints '^http://127.0.0.1:8080/pair?code=' sterild-gateway pair phone
clear_trace
check "a remote start is refused unarmed" prints not_armed rpc start
check "and has not lit the lamp" fails lamp_was_lit

start_armed() { sterilctl arm && prints '"state":"starting"' rpc start "{\"program\":\"$1\"}"; }
check "armed, a remote cycle starts" start_armed deep-clean
check "it completes, under the token's name" eventually prints 'completed .* Ana' sterilctl history --limit 1
check "the relay pin was high for its 3 s" lamp_was_on_for_at_least 3

pid=$(gateway)
systemctl restart sterild
check "after the daemon's restart, another starts" eventually start_armed long
check "through the same gateway" test "$(gateway)" = "$pid"
eventually lamp_on
check "a remote stop puts both relays off" eval 'prints stopped rpc stop && lamp_off'
eventually sterilctl ack > /dev/null

echo '127.0.0.1 broker' > /etc/hosts
printf 'version: 1\nmqtt: {host: broker}\n' > /etc/sterild/gateway.yaml
mosquitto &> /dev/null &
broker=$!
check "a broker runs" eventually mosquitto_sub -h 127.0.0.1 -c -i archive -q 1 -t 'sterild/+/cycle' -E
systemctl restart sterild-gateway
check "the service finds it by name, and sends it the history" prints '"id":1,' mosquitto_sub -h 127.0.0.1 -c -i archive -q 1 -t 'sterild/+/cycle' -C 1 -W 60
check "and saves its place" eventually grep '"cycle":{"id":[1-9]' /var/lib/sterild-gateway/mqtt.json
kill "$broker"
rm /etc/sterild/gateway.yaml
check "the gateway's package is removed" dpkg --remove sterild-gateway
