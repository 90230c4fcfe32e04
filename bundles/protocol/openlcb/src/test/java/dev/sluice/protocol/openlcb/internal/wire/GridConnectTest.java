package dev.sluice.protocol.openlcb.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Locale;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

class GridConnectTest {
  @Property(seed = "8")
  void framesSurviveNoiseAnyCaseAndAnyCutting(
      @ForAll @Size(max = 8) byte[] data,
      @ForAll @IntRange(max = 0x1FFF_FFFF) int header,
      @ForAll @Size(max = 80) byte[] noise) {
    String frame = new Frame(header, data).toString();
    byte[] text =
        Bytes.join(
            noise,
            frame.getBytes(UTF_8),
            noise,
            ":S123N;:X19490123R;:X1949N;:X19490123N1;".getBytes(UTF_8),
            frame.toLowerCase(Locale.ROOT).getBytes(UTF_8));
    var decoder = new GridConnect();
    assertThat(
            IntStream.range(0, text.length)
                .boxed()
                .flatMap(i -> decoder.decode(Bytes.of(text[i]), 1).stream())
                .map(Frame::toString))
        .containsExactly(frame, frame);
    assertThat(new GridConnect().decode(text, text.length)).hasSize(2);
  }

  @Property(seed = "8")
  void messagesSurviveFraming(@ForAll @Size(max = 72) byte[] data, @ForAll boolean datagram) {
    var whole = new ArrayList<byte[]>();
    var assembler = new Assembler(message -> whole.add(message.data()), frame -> whole.add(null));
    new Message(datagram ? Mti.DATAGRAM : Mti.SNIP_REPLY, 1, 2, data)
        .frames()
        .forEach(assembler::accept);
    assertThat(whole).containsExactly(data);
  }
}
