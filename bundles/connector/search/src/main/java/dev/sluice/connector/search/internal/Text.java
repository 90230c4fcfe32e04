package dev.sluice.connector.search.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.TextFiles;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.concurrent.CompletableFuture;

/**
 * A stream as an index takes it. Its place is its identity, so writing it again replaces it.
 *
 * @param page 0 for a whole document
 * @param passage 0 for a whole page
 */
record Text(String document, long page, long passage, String words) {
  private static final int MAX_BYTES = 4 << 20;

  static CompletableFuture<Text> read(ByteStream stream) {
    Metadata metadata = stream.metadata();
    return ByteStreams.readAll(stream, MAX_BYTES)
        .thenApply(
            bytes ->
                new Text(
                    metadata.attributes().getOrDefault("document", metadata.name()),
                    number(metadata, "page"),
                    number(metadata, "passage"),
                    decode(bytes, metadata.name())));
  }

  private static long number(Metadata metadata, String attribute) {
    String text = metadata.attributes().getOrDefault(attribute, "");
    return text.matches("\\d{1,18}") ? Long.parseLong(text) : 0;
  }

  private static String decode(byte[] bytes, String name) {
    try {
      String text = TextFiles.read(new ByteArrayInputStream(bytes), name);
      if (text.startsWith("%PDF-")) {
        throw new StreamException(name + " is a PDF; put the step text before the index");
      }
      return text;
    } catch (IOException | ConfigurationException e) {
      throw new StreamException(
          name + " is not text in UTF-8 or UTF-16; a PDF needs the step text before the index");
    }
  }
}
