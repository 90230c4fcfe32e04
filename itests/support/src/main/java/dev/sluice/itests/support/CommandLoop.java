package dev.sluice.itests.support;

import dev.sluice.runtime.cli.Main;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * A process that runs one command after another, each in a framework of its own. It reads their
 * arguments from standard input, and adds a byte with each exit code to the file that it is given.
 */
final class CommandLoop {
  private CommandLoop() {}

  public static void main(String[] args) throws IOException {
    var commands = new DataInputStream(System.in);
    System.setIn(InputStream.nullInputStream());
    try (OutputStream codes = Files.newOutputStream(Path.of(args[0]))) {
      for (int count = commands.read(); count >= 0; count = commands.read()) {
        var arguments = new String[count];
        for (int i = 0; i < count; i++) {
          arguments[i] = commands.readUTF();
        }
        int code = Main.run(arguments);
        System.out.flush();
        System.err.flush();
        codes.write(code);
      }
    }
    System.exit(0);
  }
}
