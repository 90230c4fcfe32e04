package dev.sluice.itests.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import dev.sluice.api.stream.Async;
import dev.sluice.step.embed.internal.WordPiece;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.IntStream;

/**
 * The model in a bare loop on all cores. Loading it and cutting the texts into pieces is not timed.
 */
final class BareOnnx {
  private static final int WINDOW = 254;

  private BareOnnx() {}

  /** Texts a second. One that is longer than the window is cut off there, unless {@code whole}. */
  static double rate(List<String> texts, boolean whole) throws IOException, OrtException {
    WordPiece pieces = WordPiece.of(new String(resource("-tokenizer.json"), UTF_8));
    var rows = new ConcurrentLinkedQueue<long[]>();
    for (String text : texts) {
      int[] all = pieces.cut(text);
      for (int from = 0; from == 0 || (whole && from < all.length); from += WINDOW) {
        IntStream inner = Arrays.stream(all, from, Math.min(all.length, from + WINDOW));
        rows.add(
            IntStream.concat(
                    IntStream.concat(IntStream.of(pieces.id("[CLS]")), inner),
                    IntStream.of(pieces.id("[SEP]")))
                .asLongStream()
                .toArray());
      }
    }
    OrtEnvironment runtime = OrtEnvironment.getEnvironment();
    runtime.setTelemetry(false);
    var options = new OrtSession.SessionOptions();
    options.setIntraOpNumThreads(1);
    OrtSession session = runtime.createSession(resource(".onnx"), options);
    long start = System.nanoTime();
    Async.await(
        Async.all(
            IntStream.range(0, Runtime.getRuntime().availableProcessors())
                .mapToObj(core -> Async.blocking(() -> drain(rows, runtime, session)))
                .toList()));
    return texts.size() / ((System.nanoTime() - start) / 1e9);
  }

  private static boolean drain(Queue<long[]> rows, OrtEnvironment runtime, OrtSession session)
      throws OrtException {
    for (long[] row = rows.poll(); row != null; row = rows.poll()) {
      var ones = new long[row.length];
      Arrays.fill(ones, 1);
      try (OnnxTensor ids = OnnxTensor.createTensor(runtime, new long[][] {row});
          OnnxTensor mask = OnnxTensor.createTensor(runtime, new long[][] {ones});
          OnnxTensor types = OnnxTensor.createTensor(runtime, new long[1][row.length])) {
        session
            .run(Map.of("input_ids", ids, "attention_mask", mask, "token_type_ids", types))
            .close();
      }
    }
    return true;
  }

  private static byte[] resource(String ending) throws IOException {
    try (InputStream in = WordPiece.class.getResourceAsStream("/all-minilm-l6-v2-q" + ending)) {
      return requireNonNull(in).readAllBytes();
    }
  }
}
