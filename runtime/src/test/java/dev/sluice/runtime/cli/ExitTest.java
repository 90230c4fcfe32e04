package dev.sluice.runtime.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class ExitTest {
  @Test
  void interruptThatALibraryHasWrappedIsReportedPlainly() {
    var said = new ByteArrayOutputStream();
    PrintStream original = System.err;
    System.setErr(new PrintStream(said, true, UTF_8));
    try {
      Exit.report(new IllegalStateException(new InterruptedException()));
    } finally {
      System.setErr(original);
    }
    assertThat(said.toString(UTF_8).strip()).isEqualTo("sluice: interrupted");
  }
}
