# Replaces the shell with the JVM. The script that sources this sets $staged to the folder of lib/.
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || { echo "sluice: needs Java 17 or later; install it or set JAVA_HOME" >&2; exit 1; }

# Without a locale, Java cannot open a file whose name is not ASCII.
case ${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in C | POSIX) export LC_CTYPE=C.UTF-8 ;; esac

terminal=false
if [ -t 2 ]; then terminal=true; fi

# Newer JDKs warn about Netty unless given the two long options; 17 does not know the second.
set -f
# shellcheck disable=SC2086
exec "$java" -XX:+IgnoreUnrecognizedVMOptions \
  --enable-native-access=ALL-UNNAMED --sun-misc-unsafe-memory-access=allow \
  -XX:-UsePerfData -XX:+DisplayVMOutputToStderr -Xlog:disable -Xlog:all=warning:stderr \
  -Dio.netty.leakDetection.level=disabled -Dsluice.terminal=$terminal ${SLUICE_JAVA_OPTS:-} \
  -cp "$staged/lib/*" dev.sluice.runtime.cli.Main "$@"
