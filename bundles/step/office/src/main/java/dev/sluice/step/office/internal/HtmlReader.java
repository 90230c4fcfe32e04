package dev.sluice.step.office.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.osgi.service.component.annotations.ReferencePolicyOption.GREEDY;

import dev.sluice.api.codec.TextDecoder;
import dev.sluice.api.step.Transform;
import dev.sluice.api.stream.ByteStream;
import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.StreamException;
import dev.sluice.kit.stream.Reading;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jsoup.Jsoup;
import org.jsoup.nodes.Document;
import org.jsoup.nodes.Element;
import org.jsoup.nodes.Node;
import org.jsoup.nodes.TextNode;
import org.jsoup.select.NodeVisitor;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The title and the text of a web page, as jsoup parses it. */
@Component(property = "sluice.reads=html")
public final class HtmlReader implements Transform {
  private static final int HEAD_BYTES = 4096;
  private static final Pattern START_TAG = Pattern.compile("<[A-Za-z!]");
  private static final Pattern DECLARATION =
      Pattern.compile(
          "(?i)<(?:meta|\\?xml)\\s[^<>]*(?:charset|encoding)\\s*=\\s*[\"']?(\\w[\\w-]*)");

  private final TextDecoder decoder;

  @Activate
  public HtmlReader(@Reference(policyOption = GREEDY) TextDecoder decoder) {
    this.decoder = decoder;
  }

  @Override
  public ByteStream apply(ByteStream page) {
    return Reading.of(page, (out, findings) -> extract(page, out, findings));
  }

  private void extract(ByteStream page, OutputStream out, Reading.Findings findings)
      throws IOException {
    byte[] bytes = ByteStreams.asInputStream(page).readNBytes(Limits.HTML_BYTES + 1);
    if (bytes.length > Limits.HTML_BYTES) {
      throw tooLarge((Limits.HTML_BYTES >> 20) + " MiB");
    }
    String html = decode(bytes, page.metadata());
    if (START_TAG.matcher(html).results().count() > Limits.HTML_TAGS) {
      throw tooLarge(Limits.HTML_TAGS + " tags");
    }
    Document parsed = Jsoup.parse(html);
    findings.title(parsed.title());
    var layout = new Layout(out, 2L * Limits.HTML_BYTES);
    parsed.traverse(new Visitor(layout));
    layout.finish();
  }

  /** A page that was saved again as UTF-8 often still declares its old encoding. */
  private String decode(byte[] bytes, Metadata metadata) throws IOException {
    Optional<Charset> declared = declared(bytes);
    if (declared.isPresent() && !isUtf8(bytes)) {
      return new String(bytes, declared.get());
    }
    ByteStream text = decoder.decode(ByteStreams.of(metadata, bytes));
    return new String(ByteStreams.asInputStream(text).readAllBytes(), UTF_8);
  }

  /** The encoding that a page names, unless it is one of Unicode's, which show by themselves. */
  private static Optional<Charset> declared(byte[] bytes) {
    Matcher found =
        DECLARATION.matcher(new String(bytes, 0, Math.min(bytes.length, HEAD_BYTES), ISO_8859_1));
    if (!found.find() || !Charset.isSupported(found.group(1))) {
      return Optional.empty();
    }
    Charset charset = Charset.forName(found.group(1));
    // As browsers do, read these as the wider sets that their authors really used.
    return switch (charset.name()) {
      case "ISO-8859-1", "US-ASCII" -> Optional.of(Charset.forName("windows-1252"));
      case "GB2312" -> Optional.of(Charset.forName("GBK"));
      default -> Optional.of(charset).filter(other -> !other.name().startsWith("UTF-"));
    };
  }

  private static boolean isUtf8(byte[] bytes) {
    try {
      // ISO 2022 keeps to ASCII's bytes, and shows by its escapes.
      return UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).chars().noneMatch(c -> c == 0x1B);
    } catch (CharacterCodingException e) {
      return false;
    }
  }

  private static StreamException tooLarge(String limit) {
    return new StreamException("the HTML is past the limit of " + limit);
  }

  private record Visitor(Layout layout) implements NodeVisitor {
    @Override
    public void head(Node node, int depth) {
      if (node instanceof TextNode text) {
        layout.text(text.getWholeText());
      } else if (node instanceof Element element) {
        layout.open(element.normalName());
        if (element.nameIs("td") || element.nameIs("th")) {
          layout.span(Layout.count(element.attr("colspan")), Layout.count(element.attr("rowspan")));
        }
      }
    }

    @Override
    public void tail(Node node, int depth) {
      if (node instanceof Element element) {
        layout.close(element.normalName());
      }
    }
  }
}
