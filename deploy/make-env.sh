#!/bin/sh
# Writes .env beside compose.yaml, with a random value for each secret.
set -eu
file=$(dirname "$0")/.env
if [ -e "$file" ]; then
	echo "$file exists, and the services may already know its passwords: it is left as it is" >&2
	exit 1
fi

umask 077
{
	echo "# Your network's file. Set CLOCK to wall with it: the sample is dated March 2027."
	echo "SCENARIO=../examples/cases/light-9.json"
	echo "CLOCK=events"
	for name in OPERATE_TOKEN READ_TOKEN GRAFANA_PASSWORD INFLUX_PASSWORD INFLUX_TOKEN \
		NATS_LINEFILL_PASSWORD NATS_SCADA_PASSWORD NATS_ERP_PASSWORD; do
		# NATS reads a value that begins with a digit as a number.
		echo "$name=x$(od -An -N20 -tx1 /dev/urandom | tr -d ' \n')"
	done
} >"$file"
echo "wrote $file" >&2
