package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.stream.Omission;
import dev.sluice.api.stream.Origin;
import dev.sluice.kit.Attribute;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.Map;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class MailTest extends Documents {
  private static final String MAIL =
      """
      From: Ann <ann@example.org>
      Subject: =?utf-8?q?Gr=C3=BC=C3=9Fe?=
       aus Köln
      MIME-Version: 1.0
      Content-Type: multipart/mixed; boundary=out

      --out
      Content-Type: multipart/alternative; boundary=in

      --in
      Content-Type: text/plain; charset=iso-8859-2
      Content-Transfer-Encoding: quoted-printable

      Liefe=
      rung nach =A3=F3d=BC
      --in
      Content-Type: text/plain

      Lieferung, once more
      --in--
      --out
      Content-Type: application/octet-stream
      Content-Disposition: attachment; filename*=utf-8''..%2Fpr%C3%A8s.txt
      Content-Transfer-Encoding: base64

      d2FscnVz
      --out
      Content-Type: message/rfc822

      Subject: Earlier

      heron
      --out--
      """;
  private static final String TEXT =
      "Subject: Grüße aus Köln\nFrom: Ann <ann@example.org>\n\nLieferung nach Łódź\n";

  static Stream<byte[]> saved() {
    return Stream.of(
        MAIL.getBytes(UTF_8),
        ("\uFEFF" + MAIL.replace("\n", "\r\n")).getBytes(UTF_8),
        MAIL.getBytes(StandardCharsets.UTF_16));
  }

  @ParameterizedTest
  @MethodSource("saved")
  void textHasTheHeadingAndOneFormOfTheBodyAndNamesTheAttachments(byte[] mail) {
    assertThat(text("text", mail)).isEqualTo(TEXT);
    assertThat(Attribute.TITLE.of(described.get(0))).contains("Grüße aus Köln");
    assertThat(omissions)
        .map(Omission::name)
        .containsExactly("in/../près.txt", "in/attachment-1.eml");
  }

  @Test
  void splitAllGivesEachMailOfAMailboxAndItsAttachments() {
    String separator = "From ann@example.org Thu Jan  1 00:00:00 2026\n";
    byte[] box =
        (separator + MAIL + "\n" + separator + "Subject: Next\n\nFrom here on\n").getBytes(UTF_8);
    assertThat(text("split:all text", box))
        .isEqualTo(TEXT + "|walrus\n|Subject: Earlier\n\nheron\n|Subject: Next\n\nFrom here on\n");
    assertThat(described)
        .map(Origin::path)
        .containsExactly("in/1.eml", "in/1.eml/près.txt", "in/1.eml/attachment-1.eml", "in/2.eml");
    assertThat(omissions).isEmpty();
    assertThat(text("text", box)).isEqualTo(TEXT + "\nSubject: Next\n\nFrom here on\n");
  }

  @Test
  void attachmentsAreReadInTheEncodingThatTheyDeclare() {
    for (var sample : Map.of("iso-8859-2", "Zażółć", "iso-2022-jp", "返金").entrySet()) {
      byte[] bytes = sample.getValue().getBytes(Charset.forName(sample.getKey()));
      String mail =
          MAIL.replace("application/octet-stream", "text/plain; charset=" + sample.getKey())
              .replace("d2FscnVz", Base64.getEncoder().encodeToString(bytes));
      assertThat(text("split:all text", mail.getBytes(UTF_8))).contains("|" + sample.getValue());
    }
  }

  @Test
  void bytesThatBelieTheDeclaredEncodingAreToldOf() {
    var said = new ConcurrentLinkedQueue<String>();
    Logger log = Logger.getLogger(Declared.class.getName());
    log.setLevel(Level.WARNING);
    log.setFilter(warning -> !said.add(warning.getMessage()));
    String mail =
        MAIL.replace("application/octet-stream", "text/plain; charset=euc-kr")
            .replace("d2FscnVz", Base64.getEncoder().encodeToString(new byte[] {'a', -1, ' '}));
    text("split:all text", mail.getBytes(UTF_8));
    text(
        "text",
        "From: a@example.org\nMIME-Version: 1.0\nContent-Type: text/plain; charset=gbk\n\na\u00ff b\n"
            .getBytes(ISO_8859_1));
    log.setFilter(null);
    assertThat(said)
        .satisfiesExactly(
            first -> assertThat(first).contains("près.txt has bytes that are not EUC-KR"),
            second -> assertThat(second).contains("has bytes that are not GBK"));
  }

  @Test
  void memoThatOnlyLooksLikeAMailStaysWhole() {
    String memo = "From: Ann\nTo: all\nRe: budget\n\nNo.\n";
    assertThat(text("text", memo.getBytes(UTF_8))).isEqualTo(memo);
  }

  @Test
  void mailWhosePartsCannotBeFoundFails() {
    assertThatThrownBy(
            () -> text("text", MAIL.replace("boundary=out", "boundary=x").getBytes(UTF_8)))
        .hasMessageContaining("damaged");
  }
}
