package dev.sluice.kit;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import java.util.List;
import java.util.Optional;
import java.util.StringTokenizer;

/** A text's meaning as a vector, which can be compared only with others of the same model. */
@SuppressWarnings("ArrayRecordComponent") // Passed along, never compared.
public record Embedding(String model, float[] vector) {
  /** The model of a vector that came without the name of one. */
  private static final String UNNAMED = "unnamed";

  /** The stream's embedding, if it has one. Throws if that is malformed. */
  public static Optional<Embedding> of(Metadata stream) {
    return Attribute.EMBEDDING
        .of(stream)
        .filter(numbers -> !numbers.isBlank())
        .map(numbers -> new Embedding(Attribute.MODEL.of(stream).orElse(UNNAMED), parse(numbers)));
  }

  public static float[] floats(List<Number> numbers) {
    var vector = new float[numbers.size()];
    for (int i = 0; i < vector.length; i++) {
      vector[i] = numbers.get(i).floatValue();
    }
    return vector;
  }

  public Metadata addTo(Metadata stream) {
    var numbers = new StringBuilder(12 * vector.length);
    for (float component : vector) {
      numbers.append(numbers.isEmpty() ? "" : " ").append(component);
    }
    return Attribute.MODEL.set(Attribute.EMBEDDING.set(stream, numbers.toString()), model);
  }

  private static float[] parse(String numbers) {
    var words = new StringTokenizer(numbers);
    var vector = new float[words.countTokens()];
    try {
      for (int i = 0; i < vector.length; i++) {
        vector[i] = Float.parseFloat(words.nextToken());
        if (!Float.isFinite(vector[i])) {
          throw new NumberFormatException();
        }
      }
      return vector;
    } catch (NumberFormatException e) {
      throw new StreamException("its embedding is not a list of numbers", e);
    }
  }
}
