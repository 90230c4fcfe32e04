package dev.sluice.itests.gateway;

import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Spooler;
import dev.sluice.step.basic.internal.DecodeStep;
import dev.sluice.step.basic.internal.EachStep;
import dev.sluice.step.basic.internal.ExecStep;
import dev.sluice.step.basic.internal.GrepStep;
import dev.sluice.step.basic.internal.GunzipStep;
import dev.sluice.step.basic.internal.GzipStep;
import dev.sluice.step.basic.internal.JoinLinesStep;
import dev.sluice.step.basic.internal.JoinStep;
import dev.sluice.step.basic.internal.SplitBytesStep;
import dev.sluice.step.basic.internal.SplitCsvStep;
import dev.sluice.step.basic.internal.SplitLinesStep;
import dev.sluice.step.basic.internal.SplitRecordsStep;
import dev.sluice.step.compression.internal.DecompressStep;
import dev.sluice.step.compression.internal.ZstdStep;
import dev.sluice.testkit.StepContract;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Map;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Nested;

/** The built-in steps keep the contract that we ask of other people's. */
class StepContractsTest {
  abstract static class Given extends StepContract {
    private final Step step;
    private final Map<String, String> options;

    Given(Step step, Map<String, String> options) {
      this.step = step;
      this.options = options;
    }

    @Override
    protected Step step() {
      return step;
    }

    @Override
    protected Map<String, String> options() {
      return options;
    }
  }

  @Nested
  class SplitLines extends Given {
    SplitLines() {
      super(new SplitLinesStep(), Map.of("size", "10KiB"));
    }
  }

  @Nested
  class SplitBytes extends Given {
    SplitBytes() {
      super(new SplitBytesStep(), Map.of("size", "10KiB"));
    }
  }

  @Nested
  class SplitCsv extends Given {
    SplitCsv() {
      super(new SplitCsvStep(), Map.of("size", "10KiB", "header", "false"));
    }
  }

  @Nested
  class Decode extends Given {
    Decode() {
      super(new DecodeStep(), Map.of());
    }
  }

  @Nested
  class Zstd extends Given {
    Zstd() {
      super(new ZstdStep(), Map.of());
    }
  }

  @Nested
  class Decompress extends Given {
    Decompress() {
      super(new DecompressStep(), Map.of());
    }
  }

  @Nested
  class Joining extends Given {
    Joining() {
      super(new JoinStep(), Map.of());
    }
  }

  @Nested
  class Grep extends Given {
    Grep() {
      super(new GrepStep(), Map.of("pattern", "text"));
    }
  }

  @Nested
  class Exec extends Given {
    Exec() {
      super(new ExecStep(), Map.of("command", "cat"));
    }
  }

  @Nested
  class Each extends Given {
    Each() {
      super(new EachStep(Spooler.withDefaults()), Map.of("command", "cat"));
    }
  }

  @Nested
  class SplitRecords extends Given {
    SplitRecords() {
      super(new SplitRecordsStep(), Map.of("delimiter", "\\n", "size", "10KiB"));
    }
  }

  @Nested
  class JoinLines extends Given {
    JoinLines() {
      super(new JoinLinesStep(), Map.of());
    }
  }

  @Nested
  class Gzip extends Given {
    Gzip() {
      super(new GzipStep(), Map.of());
    }
  }

  @Nested
  class Gunzip extends Given {
    Gunzip() {
      super(new GunzipStep(), Map.of());
    }

    @Override
    protected byte[] sample() {
      var packed = new ByteArrayOutputStream();
      try (var out = new GZIPOutputStream(packed)) {
        out.write(super.sample());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return packed.toByteArray();
    }
  }
}
