package dev.sluice.itests.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/**
 * A parser under test. A target that needs more than public classes lies in that parser's package.
 */
public interface Target {
  /** Valid inputs to start from. */
  List<byte[]> seeds() throws Exception;

  /** Returns if the input was taken, or refused in the way that the parser promises. */
  void parse(byte[] input) throws Exception;

  static List<byte[]> texts(String... texts) {
    return Stream.of(texts).map(text -> text.getBytes(UTF_8)).toList();
  }

  /** Runs a call that may refuse its input, but only with one of these exceptions. */
  static void refusing(Callable<?> call, Class<?>... allowed) throws Exception {
    try {
      call.call();
    } catch (Exception e) {
      if (Stream.of(allowed).noneMatch(type -> type.isInstance(e))) {
        throw e;
      }
    }
  }
}
