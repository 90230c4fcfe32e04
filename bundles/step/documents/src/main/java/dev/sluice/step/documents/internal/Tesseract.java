package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Reads pictures with the machine's own program, one process for each. */
record Tesseract(String languages) {
  private static final int MAX_OUTPUT_BYTES = 16 << 20;

  /** Throws unless the program is there, and knows all of these, such as {@code eng+deu}. */
  static Tesseract knowing(String languages) {
    List<String> known;
    try {
      known =
          run(List.of("--list-langs"), InputStream.nullInputStream(), new CompletableFuture<>())
              .lines()
              .skip(1)
              .toList();
    } catch (IOException | StreamException e) {
      throw new ConfigurationException(
          "ocr needs the program tesseract on the PATH: " + StreamException.describe(e));
    }
    for (String language : languages.split("\\+", -1)) {
      if (!known.contains(language)) {
        throw new ConfigurationException(
            "tesseract lacks the language \"%s\"; it has %s"
                .formatted(language, String.join(", ", known)));
      }
    }
    return new Tesseract(languages);
  }

  /**
   * The bytes must start as a picture's do, since Tesseract takes all else for a list of files.
   *
   * @param aborted ends the process
   */
  String read(InputStream picture, CompletableFuture<?> aborted) throws IOException {
    String text = run(List.of("stdin", "stdout", "-l", languages), picture, aborted);
    return text.isBlank() ? "" : text.replace('\f', '\n').strip() + "\n";
  }

  private static String run(List<String> arguments, InputStream input, CompletableFuture<?> aborted)
      throws IOException {
    var builder = new ProcessBuilder(new ArrayList<>(List.of("tesseract")));
    builder.command().addAll(arguments);
    // The parts already keep each core busy.
    builder.environment().put("OMP_THREAD_LIMIT", "1");
    Process process = builder.start();
    aborted.thenRun(process::destroyForcibly);
    try {
      CompletableFuture<String> text = Async.blocking(() -> all(process.getInputStream()));
      CompletableFuture<String> errors = Async.blocking(() -> all(process.getErrorStream()));
      try (OutputStream in = process.getOutputStream()) {
        input.transferTo(in);
      } catch (IOException stoppedReading) {
        // Its exit code says why.
      }
      String read = Async.await(text);
      if (Async.await(process.onExit()).exitValue() != 0) {
        throw new StreamException(
            "tesseract cannot read it: "
                + Async.await(errors).lines().findFirst().orElse("it was stopped"));
      }
      return read;
    } finally {
      process.destroyForcibly();
    }
  }

  private static String all(InputStream output) throws IOException {
    try (output) {
      return new String(output.readNBytes(MAX_OUTPUT_BYTES), UTF_8);
    }
  }
}
