package dev.sluice.itests.gateway;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.endpoint.Endpoint;
import dev.sluice.api.endpoint.Sink;
import dev.sluice.api.endpoint.Source;
import dev.sluice.api.plugin.Counters;
import dev.sluice.api.route.Pipeline;
import dev.sluice.api.route.PipelineSpec;
import dev.sluice.api.route.Transfer;
import dev.sluice.api.step.Step;
import dev.sluice.api.stream.Async;
import dev.sluice.api.stream.Spooler;
import dev.sluice.api.stream.StreamException;
import dev.sluice.connector.file.internal.FileConnector;
import dev.sluice.engine.internal.LocalEngine;
import dev.sluice.engine.internal.plugin.Plugins;
import dev.sluice.step.documents.internal.SplitTarStep;
import dev.sluice.step.documents.internal.SplitZipStep;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.AfterTry;
import net.jqwik.api.lifecycle.BeforeTry;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipArchiveOutputStream;
import org.apache.commons.io.file.PathUtils;

/**
 * Rule 9, on random trees whose names clash and are oddly encoded. Each input has a text of its
 * own.
 */
class AccountingTest {
  private static final List<String> NAMES =
      List.of(
          "a.txt",
          "A.txt",
          "a",
          "a-2.txt",
          "d/a.txt",
          "./d//a.txt",
          "müller.txt",
          "möller.txt",
          "0.zip/a.txt",
          "__MACOSX/._a");
  private static final List<Charset> ENCODINGS =
      List.of(UTF_8, ISO_8859_1, Charset.forName("IBM437"));

  private final Map<String, String> originsByText = new HashMap<>();
  private final List<String> messages = new CopyOnWriteArrayList<>();
  private Path scratch;

  enum Kind {
    FILES,
    ZIPS,
    TARS,
    ZIPS_IN_TARS
  }

  @BeforeTry
  void makeScratch() throws IOException {
    scratch = Files.createTempDirectory(Path.of("target"), "accounting").toAbsolutePath();
    originsByText.clear();
    messages.clear();
  }

  @AfterTry
  void removeScratch() throws IOException {
    PathUtils.deleteDirectory(scratch);
  }

  @Property(seed = "9", tries = 120)
  void everyInputIsInTheOutputOrNamedInAMessage(
      @ForAll long seed, @ForAll Kind kind, @ForAll boolean byOrigin) throws IOException {
    var random = new Random(seed);
    for (int i = random.nextInt(4); i >= 0; i--) {
      String folder = "in/" + List.of("", "d/", "e/").get(random.nextInt(3));
      Path parent = Files.createDirectories(scratch.resolve(folder));
      String origin = folder.substring("in/".length()) + i;
      switch (kind) {
        case FILES -> {
          for (String escaped : List.of("m%FCller", "m%C3%BCller", "m%F6ller")) {
            Files.write(
                Path.of(URI.create(parent.toUri() + escaped + i)), text("no message names this"));
          }
        }
        case ZIPS -> Files.write(parent.resolve(i + ".zip"), zip(origin + ".zip", random));
        case TARS -> Files.write(parent.resolve(i + ".tar"), tar(origin + ".tar", random, false));
        case ZIPS_IN_TARS ->
            Files.write(parent.resolve(i + ".tar"), tar(origin + ".tar", random, true));
      }
    }
    run(
        switch (kind) {
          case FILES -> List.of();
          case ZIPS -> List.of("split:zip");
          case TARS -> List.of("split:tar");
          case ZIPS_IN_TARS -> List.of("split:tar", "split:zip");
        },
        byOrigin);

    try (Stream<Path> files = Files.walk(scratch.resolve("out"))) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        assertThat(originsByText.remove(Files.readString(file)))
            .as("%s is an input, once", file)
            .isNotNull();
      }
    }
    assertThat(originsByText.values())
        .as("%s", messages)
        .allMatch(
            origin ->
                messages.stream()
                    .anyMatch(named -> (origin + "/").startsWith(named.replaceFirst("/?$", "/"))));
  }

  /**
   * Keeps the origins that the command line would print. Only a file in a folder's way may fail.
   */
  private void run(List<String> steps, boolean byOrigin) throws IOException {
    Spooler spooler = Spooler.withDefaults();
    var plugins = Plugins.empty(Duration.ZERO);
    Stream.<Step>of(new SplitZipStep(spooler), new SplitTarStep(spooler))
        .forEach(step -> plugins.steps().add(step, step.name(), 0));
    plugins.connectors().add(new FileConnector(), "file", 0);
    try (var engine = new LocalEngine(plugins, spooler, new Counters());
        Pipeline pipeline = engine.pipeline(PipelineSpec.of(steps).withNamesByOrigin(byOrigin));
        Source source = engine.source(Endpoint.parse("in", scratch), Source.Mode.ONCE);
        Sink sink = engine.sink(Endpoint.parse("out/", scratch), Sink.Mode.MANY)) {
      Async.await(
          source.start(
              stream -> {
                Transfer transfer = pipeline.run(stream, sink);
                return transfer
                    .done()
                    .whenComplete(
                        (unused, failure) -> {
                          transfer.omissions().forEach(omission -> messages.add(omission.name()));
                          if (failure != null
                              && StreamException.describe(failure)
                                  .matches("(?is).*not a (folder|directory|regular file).*")) {
                            messages.add(stream.metadata().name());
                          }
                        });
              }));
    }
  }

  private byte[] text(String origin) {
    String text = "input " + originsByText.size();
    originsByText.put(text, origin);
    return text.getBytes(UTF_8);
  }

  private byte[] zip(String origin, Random random) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var zip = new ZipArchiveOutputStream(bytes)) {
      zip.setEncoding(pick(ENCODINGS, random).name());
      zip.setUseLanguageEncodingFlag(random.nextBoolean());
      zip.setCreateUnicodeExtraFields(
          random.nextBoolean()
              ? ZipArchiveOutputStream.UnicodeExtraFieldPolicy.ALWAYS
              : ZipArchiveOutputStream.UnicodeExtraFieldPolicy.NEVER);
      for (int i = random.nextInt(5); i >= 0; i--) {
        String name = pick(NAMES, random);
        zip.putArchiveEntry(new ZipArchiveEntry(name));
        zip.write(text(within(origin, name)));
        zip.closeArchiveEntry();
      }
    }
    return bytes.toByteArray();
  }

  private byte[] tar(String origin, Random random, boolean ofZips) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var tar = new TarArchiveOutputStream(bytes, pick(ENCODINGS, random).name())) {
      tar.setAddPaxHeadersForNonAsciiNames(random.nextBoolean());
      for (int i = random.nextInt(5); i >= 0; i--) {
        String name = ofZips ? random.nextInt(2) + ".zip" : pick(NAMES, random);
        byte[] content = ofZips ? zip(within(origin, name), random) : text(within(origin, name));
        var entry = new TarArchiveEntry(name);
        entry.setSize(content.length);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
      }
      var link = new TarArchiveEntry("link", TarConstants.LF_SYMLINK);
      text(within(origin, link.getName()));
      tar.putArchiveEntry(link);
      tar.closeArchiveEntry();
    }
    return bytes.toByteArray();
  }

  private static String within(String origin, String name) {
    return origin + "/" + name;
  }

  private static <T> T pick(List<T> choices, Random random) {
    return choices.get(random.nextInt(choices.size()));
  }
}
