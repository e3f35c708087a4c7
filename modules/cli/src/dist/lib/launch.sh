# shellcheck shell=sh
# What the archive's bin/discern and a checkout's ./discern share: finding Java and starting it.

fail() {
  printf 'discern: %s\n' "$*" >&2
  exit 1
}

# Sets $java, and $java_home to the folder that it really lies in.
find_java() {
  if [ -n "${JAVA_HOME:-}" ]; then
    java=$JAVA_HOME/bin/java
    [ -x "$java" ] || fail "JAVA_HOME is $JAVA_HOME, which has no bin/java; point it to Java 17 or newer"
  else
    java=$(command -v java) || fail "java is not on the PATH; install Java 17 or newer, or set JAVA_HOME"
  fi
  java_home=$(readlink -f "$java" 2>/dev/null) || java_home=$java
  java_home=${java_home%/bin/java}

  # Reading the release file saves starting a JVM. Shims, such as the one on macOS, have none.
  version=$(sed -n 's/^JAVA_VERSION="\(.*\)".*/\1/p' "$java_home/release" 2>/dev/null) || version=
  [ -n "$version" ] || version=$("$java" -version 2>&1 | sed -n 's/.* version "\([^"]*\)".*/\1/p')
  major=${version%%[!0-9]*}
  [ -n "$major" ] || fail "$java does not run; install Java 17 or newer, or set JAVA_HOME"
  [ "$major" -ge 17 ] || fail "$java is Java $version, but Discern needs 17 or newer; set JAVA_HOME"
}

# Appends the jars, and the folders of jars, in $EXTRA_CLASSPATH to $class_path. They come last so
# that a library bundled in one of them cannot replace Discern's own version.
add_extra_jars() {
  rest=${EXTRA_CLASSPATH:-}:
  while [ -n "$rest" ]; do
    entry=${rest%%:*}
    rest=${rest#*:}
    entry=${entry%/\*}
    if [ -d "$entry" ]; then
      class_path="$class_path:$entry/*"
    elif [ -f "$entry" ]; then
      class_path=$class_path:$entry
    elif [ -n "$entry" ]; then
      fail "EXTRA_CLASSPATH names $entry, which is neither a jar nor a folder"
    fi
  done
}

# launch CLASS-PATH ARGUMENT...
launch() {
  class_path=$1
  shift
  add_extra_jars

  # From version 24 Java warns when a library loads native code, as RocksDB does, or calls Unsafe.
  access=
  if [ "$major" -ge 24 ]; then
    access="--enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow"
  fi

  # Under the C locale Java cannot open a file, or take an argument, with an accent in it.
  case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
    C | POSIX) export LC_ALL=C.UTF-8 ;;
  esac

  # Predictions on the same terminal would break up a progress bar.
  terminal=false
  if [ -t 2 ] && ! { [ -t 1 ] && [ "${1:-}" = predict ]; }; then
    terminal=true
  fi

  set -f
  # The export lets dev.discern.cli.Launcher switch on the Vector API.
  # G1 never moves an object of half a region, so the 512 KiB chunks of models would split up a heap of 1 MiB regions.
  # The JVM's own warnings would go to standard output, and so into the settings that init prints.
  # shellcheck disable=SC2086 # The options are lists of words.
  exec "$java" --add-exports java.base/jdk.internal.module=ALL-UNNAMED $access -XX:G1HeapRegionSize=4m \
    -Xlog:all=off:stdout -Xlog:all=warning:stderr \
    -Ddiscern.terminal=$terminal ${JAVA_OPTS:-} -cp "$class_path" dev.discern.cli.Launcher "$@"
}
