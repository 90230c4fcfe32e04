package dev.sluice.protocol.pimp.internal.client;

import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.UpstreamException;
import dev.sluice.protocol.pimp.internal.wire.Names;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Words a failure for the readers of a job. The gateway's log has all of it. */
public final class Reasons {
  /** How the {@code exec} step reports an exit. The end of the command's stderr follows. */
  private static final Pattern EXIT = Pattern.compile("exit code \\d+");

  private Reasons() {}

  /** The failure's message, unless it tells of a command. */
  static String of(Throwable failure) {
    String message = StreamException.describe(failure);
    Matcher exit = EXIT.matcher(message);
    return exit.find() ? "a command failed with " + exit.group() : Names.printable(message);
  }

  /** Only what is known to be fit for the person at a page. */
  public static String ofRun(Throwable failure) {
    return StreamException.find(failure, UpstreamException.class)
        .map(UpstreamException::summary)
        .or(
            () ->
                StreamException.find(failure, RefusedException.class)
                    .filter(refused -> refused.status() == 413)
                    .map(refused -> "the answer is longer than a job may be"))
        .orElse("the route failed; the gateway's log says why");
  }
}
