package dev.sluice.protocol.hyprstream.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.protocol.hyprstream.StreamPayload;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class TokensTest {
  @Property(seed = "6")
  void anyBytesSurviveAnyCuts(@ForAll byte[] bytes, @ForAll @IntRange(min = 1, max = 9) int piece) {
    var joined = new ByteArrayOutputStream();
    cut(bytes, piece).forEach(token -> joined.writeBytes(Tokens.bytes(token)));
    assertThat(joined.toByteArray()).isEqualTo(bytes);
  }

  @Property(seed = "6")
  void textStaysReadableWhereverItIsCut(@ForAll @IntRange(min = 1, max = 9) int piece) {
    String text = "größer → 🙂 ok";
    assertThat(
            cut(text.getBytes(UTF_8), piece).stream()
                .map(StreamPayload.Token::text)
                .collect(Collectors.joining()))
        .isEqualTo(text);
  }

  @Test
  void nameAndTypeTravelInTheLabel() {
    Metadata metadata = Metadata.named("a b/ü.txt").withContentType("text/csv; charset=utf-8");
    assertThat(Tokens.metadata(Tokens.label(metadata), "other")).isEqualTo(metadata);
  }

  private static List<StreamPayload.Token> cut(byte[] bytes, int piece) {
    var tokens = new Tokens();
    var all = new ArrayList<StreamPayload.Token>();
    for (ByteBuffer rest = ByteBuffer.wrap(bytes); rest.hasRemaining(); ) {
      all.add(tokens.next(ByteStreams.take(rest, piece)));
    }
    tokens.rest().ifPresent(all::add);
    return all;
  }
}
