package dev.sluice.step.basic.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Parts;
import dev.sluice.api.stream.StreamPipe;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Makes and reads streams for the tests. Texts stand for bytes, one character each. */
final class Streams {
  private Streams() {}

  static Options options(Step step, String... pairs) {
    var written = new HashMap<String, String>();
    for (int i = 0; i < pairs.length; i += 2) {
      written.put(pairs[i], pairs[i + 1]);
    }
    return Options.parse(step.options(), written, Path.of("/"));
  }

  static StreamPipe pipe() {
    return new StreamPipe(Metadata.named("a.txt"), Long.MAX_VALUE);
  }

  static ByteStream of(byte[] bytes, int chunk) {
    StreamPipe pipe = pipe();
    for (var rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
      pipe.write(ByteStreams.take(rest, chunk).asReadOnlyBuffer());
    }
    pipe.complete();
    return pipe.stream();
  }

  static ByteStream of(String text, int chunk) {
    return of(text.getBytes(ISO_8859_1), chunk);
  }

  static byte[] bytes(ByteStream stream) {
    return Async.await(ByteStreams.readAll(stream, Integer.MAX_VALUE));
  }

  static String text(ByteStream stream) {
    return new String(bytes(stream), ISO_8859_1);
  }

  static List<byte[]> all(Parts parts) {
    return Stream.generate(() -> Async.await(parts.next()))
        .takeWhile(Optional::isPresent)
        .map(part -> bytes(part.orElseThrow()))
        .toList();
  }
}
