package dev.sluice.step.embed.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.CancelledException;
import dev.sluice.api.stream.StreamException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.FloatBuffer;
import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;

/**
 * The model that ships with Sluice, on ONNX Runtime. Each text is run alone and on one thread,
 * which is fastest, and makes its vector independent of the other texts. Calls block.
 */
final class MiniLm implements AutoCloseable {
  static final String NAME = "all-MiniLM-L6-v2";

  /** It was trained on 256 pieces, of which two mark the ends. */
  static final int WINDOW = 254;

  static final int SIZE = 384;

  private final OrtEnvironment runtime;
  private final OrtSession session;
  private final WordPiece pieces;

  MiniLm() {
    CompletableFuture<WordPiece> vocabulary =
        Async.blocking(() -> WordPiece.of(new String(resource("-tokenizer.json"), UTF_8)));
    CompletableFuture<byte[]> model = Async.blocking(() -> resource(".onnx"));
    try {
      runtime = OrtEnvironment.getEnvironment(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
      runtime.setTelemetry(false);
      try (var options = new OrtSession.SessionOptions()) {
        options.setIntraOpNumThreads(1);
        session = runtime.createSession(Async.await(model), options);
      }
    } catch (OrtException | LinkageError e) {
      throw new ConfigurationException(
          "ONNX Runtime does not run on this machine, so use embed:URL: "
              + StreamException.describe(e));
    }
    pieces = Async.await(vocabulary);
  }

  /**
   * The mean of what the model makes of each piece, with a length of 1. A text that is longer than
   * the window is run in stretches of equal length, so all of it counts.
   *
   * @param wanted is asked before each stretch
   */
  float[] embed(String text, BooleanSupplier wanted) throws OrtException {
    int[] all = pieces.cut(text);
    int stretches = Math.max(1, (all.length + WINDOW - 1) / WINDOW);
    var sum = new float[SIZE];
    for (long i = 0; i < stretches; i++) {
      if (!wanted.getAsBoolean()) {
        throw new CancelledException("the text was given up");
      }
      add(all, (int) (i * all.length / stretches), (int) ((i + 1) * all.length / stretches), sum);
    }
    double squares = 0;
    for (float component : sum) {
      squares += component * component;
    }
    for (int i = 0; i < SIZE; i++) {
      sum[i] /= (float) Math.sqrt(squares);
    }
    return sum;
  }

  @Override
  public void close() throws OrtException {
    session.close();
  }

  private void add(int[] all, int from, int to, float[] sum) throws OrtException {
    var ids = new long[to - from + 2];
    Arrays.setAll(
        ids,
        i -> i == 0 ? pieces.id("[CLS]") : from + i > to ? pieces.id("[SEP]") : all[from + i - 1]);
    var ones = new long[ids.length];
    Arrays.fill(ones, 1);
    try (OnnxTensor input = tensor(ids);
        OnnxTensor mask = tensor(ones);
        OnnxTensor types = tensor(new long[ids.length]);
        OrtSession.Result result =
            session.run(
                Map.of("input_ids", input, "attention_mask", mask, "token_type_ids", types))) {
      FloatBuffer states = ((OnnxTensor) result.get(0)).getFloatBuffer();
      var state = new float[SIZE];
      while (states.hasRemaining()) {
        states.get(state);
        for (int i = 0; i < SIZE; i++) {
          sum[i] += state[i];
        }
      }
    }
  }

  private OnnxTensor tensor(long[] row) throws OrtException {
    return OnnxTensor.createTensor(runtime, LongBuffer.wrap(row), new long[] {1, row.length});
  }

  static byte[] resource(String ending) throws IOException {
    try (InputStream in = MiniLm.class.getResourceAsStream("/all-minilm-l6-v2-q" + ending)) {
      return requireNonNull(in, "the bundle lacks its model").readAllBytes();
    }
  }
}
