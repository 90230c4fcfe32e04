package dev.sluice.itests.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.CodecException;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.StreamException;
import dev.sluice.api.transport.http.HttpException;
import dev.sluice.codec.json.JsonCodec;
import dev.sluice.protocol.pimp.internal.wire.JsonSlicer;
import dev.sluice.protocol.pimp.internal.wire.Reassembly;
import dev.sluice.protocol.pimp.internal.wire.Wire;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * A batch of chunks, from its JSON to the job's bytes. It reads the same whole and byte by byte.
 */
final class PimpTarget implements Target {
  private static final UUID JOB = new UUID(1, 1);
  private final Wire wire = new Wire(JsonCodec::new);

  @Override
  public List<byte[]> seeds() {
    String batch =
        """
        {"chunks": [
         {"jobId": "%1$s", "index": 0, "done": false, "createdAt": 1, "error": null,
          "value": "{\\"contentType\\":\\"text/plain\\",\\"contentEncoding\\":\\"%2$s\\",\\"contentLength\\":4}"},
         {"jobId": "%1$s", "index": 2, "done": true, "createdAt": 1, "value": "%4$s"},
         {"jobId": "%1$s", "index": 1, "done": false, "createdAt": 1, "value": "%3$s"}], "payload": {"a": ["}"]}}
        """;
    return Target.texts(
        batch.formatted(JOB, "identity", "\\ud83d", "\\ude00"),
        batch.formatted(JOB, "base64", "YWJj", "ZA=="));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    assertThat(read(input, 1)).isEqualTo(read(input, input.length));
    Target.refusing(
        () -> {
          JsonSlicer trigger = JsonSlicer.payload(4096);
          trigger.feed(ByteBuffer.wrap(input));
          return wire.decode("a trigger", trigger.outline());
        },
        HttpException.class,
        CodecException.class);
  }

  private Optional<List<ByteBuffer>> read(byte[] input, int piece) {
    JsonSlicer slicer = JsonSlicer.chunks(4096);
    var job = new Reassembly(wire);
    var bytes = new ArrayList<ByteBuffer>();
    try {
      for (var rest = ByteBuffer.wrap(input); rest.hasRemaining(); ) {
        for (byte[] json : slicer.feed(ByteStreams.take(rest, piece))) {
          bytes.addAll(job.accept(wire.envelope(JOB, json)));
        }
      }
      wire.checkBatch(slicer);
      job.metadata().ifPresent(metadata -> metadata.describe(JOB));
      return Optional.of(bytes);
    } catch (HttpException | CodecException | StreamException refused) {
      return Optional.empty();
    }
  }
}
