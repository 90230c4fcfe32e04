package dev.sluice.itests.support;

import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Runs commands in one JVM, so that only the first pays for its start. Each starts and stops its
 * own bundles, and has nothing on standard input. A test of signals, of the launcher or of the
 * logging options needs {@link Sluice#run} instead.
 */
public final class Commands {
  private final Run loop;
  private final Path codes;
  private int count;

  /** How a command ended, and what it wrote to standard output and standard error. */
  public record Result(int exitCode, String output, String messages) {
    /** Fails with the messages unless the exit code is this one. */
    public Result expectExit(int code) {
      if (exitCode != code) {
        throw new AssertionError("exit %d, not %d: %s".formatted(exitCode, code, messages));
      }
      return this;
    }
  }

  Commands(Run loop, Path codes) {
    this.loop = loop;
    this.codes = codes;
  }

  /** Runs a command to its end. */
  public Result run(String... arguments) {
    int output = loop.output().length();
    int messages = loop.messages().length();
    try {
      var request = new DataOutputStream(loop.stdin());
      request.write(arguments.length);
      for (String argument : arguments) {
        request.writeUTF(argument);
      }
      request.flush();
      loop.awaitThat(() -> Files.size(codes) > count);
      return new Result(
          Byte.toUnsignedInt(Files.readAllBytes(codes)[count++]),
          loop.output().substring(output),
          loop.messages().substring(messages));
    } catch (IOException e) {
      throw new UncheckedIOException(loop.messages(), e);
    }
  }
}
