package dev.sluice.itests.support;

import dev.sluice.api.stream.Async;
import dev.sluice.runtime.cli.Main;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/**
 * A process that runs one command after another. It reads their arguments from standard input, and
 * adds a byte with each exit code to the file {@code codes} in the folder that it is given.
 */
final class CommandLoop {
  /** In place of a count of arguments, it interrupts the command as a signal would. */
  static final int INTERRUPT = 255;

  private CommandLoop() {}

  public static void main(String[] args) throws IOException {
    var commands = new DataInputStream(System.in);
    System.setIn(InputStream.nullInputStream());
    Path own = Path.of(args[0]);
    var framework = new KeptFramework(own);
    var current = new Thread(() -> {});
    for (int count = commands.read(); count >= 0; count = commands.read()) {
      if (count == INTERRUPT) {
        current.interrupt();
        continue;
      }
      var arguments = new String[count];
      for (int i = 0; i < count; i++) {
        arguments[i] = commands.readUTF();
      }
      current = new Thread(() -> report(Main.run(framework, arguments), own), "main");
      current.setUncaughtExceptionHandler(CommandLoop::crash);
      current.start();
    }
    Runtime.getRuntime().halt(0);
  }

  /** On another thread, since an interrupt that comes late would close the file. */
  private static void report(int code, Path own) {
    System.out.flush();
    System.err.flush();
    Async.blocking(
        () ->
            Files.write(own.resolve("codes"), new byte[] {(byte) code}, StandardOpenOption.APPEND));
  }

  private static void crash(Thread command, Throwable failure) {
    command.getThreadGroup().uncaughtException(command, failure);
    Runtime.getRuntime().halt(1);
  }
}
