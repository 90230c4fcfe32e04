package dev.sluice.protocol.iota.internal.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.codec.CodecException;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.protocol.iota.LegacyTangle;
import dev.sluice.protocol.iota.ddml.Bytes;
import dev.sluice.protocol.iota.ddml.DdmlException;
import dev.sluice.protocol.iota.internal.message.Frames;
import java.util.ArrayList;
import java.util.List;

/**
 * What carries a message: a node's format, fragments and trytes. What is read is written the same.
 */
public final class IotaFramingTarget implements Target {
  @Override
  public List<byte[]> seeds() {
    Bytes some = Bytes.of(new byte[80]);
    return List.of(
        new NodeMessage(1, List.of(some.slice(0, 32)), some.slice(0, 32), some, 2)
            .encode()
            .toArray(),
        Bytes.concat(Frames.split(some, 8).toArray(Bytes[]::new)).toArray(),
        "ZA9B".getBytes(UTF_8));
  }

  @Override
  public void parse(byte[] input) throws Exception {
    Bytes bytes = Bytes.of(input);
    Target.refusing(
        () -> assertThat(NodeMessage.decode(bytes.asBuffer()).encode()).isEqualTo(bytes),
        CodecException.class);
    String text = new String(input, UTF_8);
    Target.refusing(
        () -> assertThat(LegacyTangle.toTrytes(LegacyTangle.fromTrytes(text))).isEqualTo(text),
        CodecException.class);
    Target.refusing(
        () -> {
          int header = Frames.headerLength(bytes);
          var frames = new ArrayList<Bytes>();
          for (int at = header; at < input.length; at += 12) {
            frames.add(bytes.slice(at, Math.min(at + 12, input.length)));
          }
          return Frames.join(bytes.slice(0, header), frames);
        },
        DdmlException.class);
  }
}
