package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Split;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Spooler;
import dev.sluice.itests.fuzz.Steps;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.itests.support.Samples;
import dev.sluice.step.basic.internal.Decoding;
import dev.sluice.step.compression.internal.DecompressStep;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** Mail and mailboxes as text, and whatever {@code split:all} finds inside the bytes. */
public final class MailTarget implements Target {
  private static final String MAIL =
      """
      Subject: =?utf-8?q?=C3=BC?=
      MIME-Version: 1.0
      Content-Type: multipart/alternative; boundary=b

      --b
      Content-Type: text/plain; charset=latin1

      words
      --b
      Content-Disposition: attachment; filename*=utf-8''a.txt
      Content-Transfer-Encoding: base64

      d2FscnVz
      --b--
      """;

  private final Transform text;
  private final Split all;

  public MailTarget() {
    var reader = new TextStep(Spooler.withDefaults());
    reader.decoder = new Decoding();
    text = (Transform) Steps.configure(reader, Map.of());
    var splitter = new SplitAllStep(Spooler.withDefaults());
    splitter.decompress = new DecompressStep();
    all = (Split) Steps.configure(splitter, Map.of());
  }

  @Override
  public List<byte[]> seeds() throws IOException {
    byte[] box = ("From a Thu Jan  1 00:00:00 2026\n" + MAIL).getBytes(UTF_8);
    return List.of(MAIL.getBytes(UTF_8), box, Samples.zip(Map.of("a", box, "b", Samples.pdf("c"))));
  }

  @Override
  public void parse(byte[] input) {
    Steps.read(text.apply(Steps.stream(input)));
    Steps.drain(all, input);
  }
}
