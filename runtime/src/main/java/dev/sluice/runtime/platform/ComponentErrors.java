package dev.sluice.runtime.platform;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.System.Logger.Level;
import java.util.regex.Pattern;

/**
 * Catches what Declarative Services prints while this thread starts a bundle. For one constructor
 * that throws, that is hundreds of lines, and the only place where the reason appears.
 */
final class ComponentErrors extends OutputStream {
  private static final Pattern CAUSE = Pattern.compile("Caused by: (.*)(?:\\R\\s+(at .*))?");

  private final Thread starter = Thread.currentThread();
  private final PrintStream original = System.err;
  private final ByteArrayOutputStream caught = new ByteArrayOutputStream();

  private ComponentErrors() {}

  /** Catches until it is closed. */
  static ComponentErrors catching() {
    var errors = new ComponentErrors();
    System.setErr(new PrintStream(errors, true, UTF_8));
    return errors;
  }

  /** The last cause that was printed, which is then not passed on. */
  String explain() {
    String printed = caught.toString(UTF_8);
    caught.reset();
    System.getLogger(getClass().getName()).log(Level.DEBUG, printed);
    return CAUSE
        .matcher(printed)
        .results()
        .reduce((first, last) -> last)
        .map(cause -> cause.group(1) + (cause.group(2) == null ? "" : " " + cause.group(2)))
        .orElse(printed.lines().findFirst().orElse("no reason was given"));
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    if (Thread.currentThread().equals(starter)) {
      caught.write(bytes, offset, length);
    } else {
      original.write(bytes, offset, length);
    }
  }

  @Override
  public void close() {
    System.setErr(original);
    original.print(caught.toString(UTF_8));
  }
}
