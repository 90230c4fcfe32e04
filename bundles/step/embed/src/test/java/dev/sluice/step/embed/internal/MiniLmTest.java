package dev.sluice.step.embed.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ai.onnxruntime.OrtException;
import java.io.IOException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MiniLmTest {
  private static double similarity(float[] one, float[] other) {
    return IntStream.range(0, one.length).mapToDouble(i -> one[i] * other[i]).sum();
  }

  @Test
  void textIsCutAsBertCutsIt() throws IOException {
    WordPiece pieces = WordPiece.of(new String(MiniLm.resource("-tokenizer.json"), UTF_8));
    assertThat(pieces.cut("Hello,\u00A0WÖRLD!")).containsExactly(7592, 1010, 2088, 999);
    assertThat(pieces.cut("embed\u00ADdings \"\\ 東京 a\u2603 " + "a".repeat(101)))
        .containsExactly(
            Stream.of("em", "##bed", "##ding", "##s", "\"", "\\", "東", "京", "[UNK]", "[UNK]")
                .mapToInt(pieces::id)
                .toArray());
  }

  @Test
  void likeMeaningsLieCloseAndTheEndOfALongTextCounts() throws OrtException {
    try (var model = new MiniLm()) {
      float[] question = model.embed("How do I get my money back?", () -> true);
      String answer = "Refunds are paid within a week. ";
      String other = "The heron stands in shallow water. ";
      assertThat(question).hasSize(384);
      assertThat(similarity(question, question)).isCloseTo(1, within(1e-4));
      assertThat(similarity(question, model.embed(answer, () -> true)))
          .isGreaterThan(0.2 + similarity(question, model.embed(other, () -> true)));
      String start = other.repeat(MiniLm.WINDOW / 6);
      assertThat(similarity(question, model.embed(start + answer.repeat(20), () -> true)))
          .isGreaterThan(0.1 + similarity(question, model.embed(start, () -> true)));
    }
  }
}
