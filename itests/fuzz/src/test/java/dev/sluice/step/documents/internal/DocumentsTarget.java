package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Spooler;
import dev.sluice.itests.fuzz.Steps;
import dev.sluice.itests.fuzz.Target;
import dev.sluice.itests.support.Samples;
import dev.sluice.step.basic.internal.Decoding;
import dev.sluice.step.office.internal.HtmlReader;
import dev.sluice.step.office.internal.OfficeReader;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/** The text of whatever the bytes seem to be: a PDF, an office document, HTML or plain text. */
public final class DocumentsTarget implements Target {
  private final Transform text;

  public DocumentsTarget() {
    Spooler spooler = Spooler.withDefaults();
    var step = new TextStep(spooler);
    step.decoder = new Decoding();
    step.html = new HtmlReader(new Decoding());
    step.office = new OfficeReader(spooler);
    text = (Transform) Steps.configure(step, Map.of());
  }

  @Override
  public List<byte[]> seeds() throws IOException {
    return List.of(
        Samples.pdf("one hy-", "phen"),
        Samples.docx("words"),
        "{\"\\u00e7\\\\\\ud83d\\ude00\"}".getBytes(UTF_8),
        "<?xml version='1.0' encoding='koi8-r'?><a>&#233;<![CDATA[&#xe9;]]>".getBytes(UTF_8),
        "<!DOCTYPE html><meta charset=latin1><title>A</title><table><tr><td>&eacute;<br><pre> b"
            .getBytes(UTF_8));
  }

  @Override
  public void parse(byte[] input) {
    String name =
        input.length == 0 ? "a" : input[0] == '{' ? "a.json" : input[0] == '<' ? "a.xml" : "a";
    Steps.read(text.apply(Steps.stream(input).relabel(Metadata.named(name))));
  }
}
