# shellcheck shell=bash
# What the scripts that run the manual's commands share. They keep their logs in $work, or else in
# the working folder.

# Runs this short would spend half their processor time in the optimising compiler. The JVM names
# its file of counters by its process id, which processes in two namespaces can share.
start_java_quickly() { export JAVA_OPTS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData ${JAVA_OPTS:-}"; }

# Goes before a command. Its processes, mounts and networks then end with it, and nothing outside
# can reach its ports.
# shellcheck disable=SC2034
isolated=(unshare --mount --net --pid --mount-proc --kill-child)

fail() {
  find "${work:-.}" -maxdepth 1 -name '*.log' -exec tail -v -n 60 {} + >&2
  echo "${0##*/}: $*" >&2
  exit 1
}

# eventually WHAT COMMAND...
eventually() {
  local what=$1 deadline=$((SECONDS + 120))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || fail "waited in vain for $what"
    sleep 0.3
  done
}

dashboard=http://127.0.0.1:8080

# answers ROUTE PATTERN
answers() { curl -fs -m 20 "$dashboard$1" | grep -E "$2" >/dev/null; }

# commands PAGE [inline]
# Prints the commands of the page's shell blocks, one on each line, and on request those in its text.
# Two words in the text, such as `discern send`, only name a command.
commands() {
  awk -v inline="${2:-}" '
    /^ *```/ { fenced = !fenced; shell = /```(sh|bash|shell|console)$/; next }
    shell {
      sub(/^ +/, "")
      sub(/ +# .*/, "")
      command = command $0
      if (!sub(/\\$/, "", command) && command != "") { print command; command = "" }
    }
    inline && !fenced {
      for (i = 2; i <= split($0, spans, "`"); i += 2)
        if (spans[i] ~ /^(\.\/discern|discern|curl|docker|kcat|kubectl|mvn|source) [^ ]+ /) print spans[i]
    }' "$1"
}

# newest_archive CHECKOUT. That of an earlier version stays until `mvn clean`.
newest_archive() {
  local archive='' one
  for one in "$1"/modules/cli/target/discern-*.tar.gz; do
    [[ ! $one -nt $archive ]] || archive=$one
  done
  [ -f "$archive" ] || fail "there is no archive; run mvn package first"
  echo "$archive"
}
