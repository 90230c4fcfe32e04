package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.CompletionPolicy;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.api.stream.Spooler;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.step.basic.internal.Decoding;
import dev.sluice.step.basic.internal.JoinCountStep;
import dev.sluice.step.basic.internal.JoinStep;
import dev.sluice.step.basic.internal.JoinSumStep;
import dev.sluice.step.basic.internal.LabelStep;
import dev.sluice.step.compression.internal.DecompressStep;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** An engine with the document steps, and makers of their input. */
abstract class Documents {
  final Spooler spooler = new Spooler(1 << 16, Path.of("target", "spool"), 1 << 28);
  final List<Metadata> described = new ArrayList<>();
  List<String> missing;
  List<Omission> omissions;

  List<byte[]> run(String steps, String policy, byte[] input) {
    var plugins = Plugins.empty(Duration.ZERO);
    var text = new TextStep(spooler);
    text.decoder = new Decoding();
    var passages = new SplitPassagesStep();
    passages.decoder = new Decoding();
    var all = new SplitAllStep(spooler);
    all.decompress = new DecompressStep();
    Stream.of(
            all,
            new SplitZipStep(spooler),
            new SplitTarStep(spooler),
            new SplitPagesStep(spooler),
            text,
            passages,
            new JoinZipStep(),
            new JoinStep(),
            new JoinSumStep(),
            new JoinCountStep(),
            new LabelStep())
        .forEach(step -> plugins.steps().add(step, step.name(), 0));
    var outputs = new ArrayList<byte[]>();
    Sink sink =
        stream -> {
          return ByteStreams.readAll(stream, 1 << 24)
              .thenAccept(outputs::add)
              .whenComplete((unused, failure) -> described.add(stream.metadata()));
        };
    var spec =
        PipelineSpec.of(List.of(steps.split(" ", -1))).withPolicy(CompletionPolicy.parse(policy));
    try (var engine = new LocalEngine(plugins, spooler, new Counters())) {
      Transfer transfer =
          engine
              .pipeline(spec)
              .run(
                  ByteStreams.of(Metadata.named("in").withAttribute(Origin.PATH, "in"), input),
                  sink);
      Async.await(transfer.done());
      missing = transfer.missing();
      omissions = transfer.omissions();
      return outputs;
    } finally {
      await()
          .pollDelay(Duration.ZERO)
          .pollInterval(Duration.ofMillis(2))
          .until(() -> spooler.bytesInMemory() + spooler.bytesOnDisk() == 0);
    }
  }

  String text(String steps, byte[] input) {
    return run(steps, "strict", input).stream()
        .map(bytes -> new String(bytes, UTF_8))
        .collect(Collectors.joining("|"));
  }

  /** Alternating names and contents, which are texts or bytes. */
  static byte[] zip(Object... files) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipOutputStream(bytes)) {
      for (int i = 0; i < files.length; i += 2) {
        zip.putNextEntry(new ZipEntry((String) files[i]));
        zip.write(
            files[i + 1] instanceof String text ? text.getBytes(UTF_8) : (byte[]) files[i + 1]);
      }
    }
    return bytes.toByteArray();
  }
}
