package dev.sluice.step.documents.internal;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.sluice.api.stream.Metadata;
import dev.sluice.api.stream.Payload;
import dev.sluice.kit.stream.Head;
import java.nio.ByteBuffer;
import java.util.EnumSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.tar.TarUtils;

/**
 * What a stream is, by its first bytes. What is not listed counts as {@link #PLAIN}, of which the
 * text decoder in turn refuses some more by name.
 */
enum DocumentType {
  TAR("a tar archive", ".{256}\0ustar"),
  PDF("a PDF", "\\s*%PDF-"),
  ZIP("an office document or a zip archive", "PK(\003\004|\005\006)"),
  OLE("an old office document (doc, xls, ppt or msg), or one with a password", "\320\317\021\340"),
  RTF("an RTF document", "\\{\\\\rtf\\d"),
  POSTSCRIPT("a PostScript document", "%!PS"),
  DVI("a DVI document", "\367\002\001\203"),
  DJVU("a DjVu document", "AT&TFORM"),
  SQLITE("an SQLite database", "SQLite format 3\0"),
  PROGRAM("a program", "\177ELF|MZ.[\0\001].\0|\312\376\272\276|\317\372\355\376"),
  COMPRESSED(
      "compressed", "\037\213|\\(\265/\375|[P-_]\\*M\030|\3757zXZ\0|BZh[1-9](1AY&SY|\027rE8P\220)"),
  ARCHIVE(
      "an archive of the kind ar, cpio, cab, 7z or RAR",
      "!<arch>\n|07070[127]\\p{XDigit}{70}|\307q.{24}[^\0]+\0|MSCF\0|7z\274\257'\034|Rar!\032\007"),
  PNG("a PNG image", "\211PNG\r\n\032\n"),
  JPEG("a JPEG image", "\377\330\377"),
  GIF("a GIF image", "GIF8[79]a"),
  TIFF("a TIFF image", "II\\*\0|MM\0\\*"),
  BMP("a BMP image", "BM.{4}\0\0\0\0"),
  WEBP("a WebP image", "RIFF.{4}WEBP"),
  ICON("an icon", "\0\0\001\0[^\0]\0"),
  MP4("an MP4 video or a HEIF image", "\0\0\0.ftyp"),
  MEDIA("audio or video", "RIFF.{4}(WAVE|AVI )|ID3[\002-\004]|OggS\0|fLaC\0|\032E\337\243"),
  FONT("a font", "wOF[F2]|OTTO\0|\0\001\0\0\0[^\0]\0"),
  MAIL("a mail", "(?!)"),
  MAILBOX("a mailbox", Mailbox.SEPARATOR + "[!-9;-~]+:"),
  HTML("HTML", "(?!)"),
  BINARY("binary data", "(?!)"),
  PLAIN("plain text", "(?!)");

  /** Readers allow rubbish before the header. A text that only mentions one has no object. */
  private static final Pattern LATE_PDF =
      Pattern.compile("(?s).{1,1024}%PDF-\\d\\.\\d\\s+(%[^\\r\\n]*\\s+)?\\d+ \\d+ obj");

  private static final Pattern HEADERS =
      Pattern.compile(
          "[\357\273\277\376\377]*+((?:[!-9;-~]++:[^\\n]*+\\n?(?:[ \\t][^\\n]*+\\n?)*+)++)");

  /** Headers that no person types at the top of a note. */
  private static final Pattern OF_A_MAILER =
      Pattern.compile(
          "(?im)^(MIME-Version|Message-ID|Return-Path|Delivered-To):|^Received: (from|by) ");

  private static final Pattern NAMED_MAIL = Pattern.compile("(?i)\\.eml$|^message/rfc822");

  private static final String PROLOGUE =
      "(?is)[\357\273\277\376\377]*+(?:\\s++|<\\?xml[^>]*+>|<!--.*?-->){0,99}+";
  private static final Pattern PAGE =
      Pattern.compile(PROLOGUE + "<(!doctype\\s+html|html|head|body)[\\s>]");
  private static final Pattern FRAGMENT =
      Pattern.compile(
          PROLOGUE + "<(title|meta|link|script|style|div|p|h[1-6]|table|[uo]l|article)[\\s>]");
  private static final Pattern ANOTHER_TAG = Pattern.compile("[^>]*+>\\s*+(<|\\z)");
  private static final Pattern TAG = Pattern.compile("<[A-Za-z!]");
  private static final Pattern NAMED_HTML = Pattern.compile("(?i)[./]x?html?(\\+xml)?(;|$)");
  private static final Pattern NAMED_OTHER = Pattern.compile("(?i)\\.(md|markdown|rst|txt|xml)$");

  /** Text has a few kinds of control character at most; the decoder judges zeros. */
  private static final int CONTROL_KINDS = 5;

  private static final int ENOUGH = 4096;

  private final String description;
  private final Pattern signature;

  DocumentType(String description, String signature) {
    this.description = description;
    this.signature = Pattern.compile(signature, Pattern.DOTALL);
  }

  /** Whether enough has been read. A live stream is not kept waiting for more than a line. */
  static boolean isClear(Head document) {
    if (document.bytes().limit() >= ENOUGH) {
      return true;
    }
    String start = start(document).stripLeading();
    return document.metadata().isLive() && start.contains("\n") && !start.startsWith("<");
  }

  static DocumentType of(Head document) {
    return of(start(document), document.metadata());
  }

  static DocumentType of(Payload bytes, Metadata metadata) {
    var start = new StringBuilder();
    while (start.length() < Math.min(ENOUGH, bytes.length())) {
      start.append(ISO_8859_1.decode(bytes.read(start.length(), ENOUGH - start.length())));
    }
    return of(start.toString(), metadata);
  }

  /** The type of a stream that starts so, each byte being one character. */
  static DocumentType of(String start, Metadata metadata) {
    for (DocumentType type : values()) {
      if (type.signature.matcher(start).lookingAt()) {
        return type;
      }
    }
    if (isOldTar(start)) {
      return TAR;
    }
    if (isMail(start.replace("\0", ""), metadata)) {
      return MAIL;
    }
    if (start.contains("%PDF-") && LATE_PDF.matcher(start).lookingAt()) {
      return PDF;
    }
    if (isHtml(start.replace("\0", ""), metadata)) {
      return HTML;
    }
    return isNoise(start) ? BINARY : PLAIN;
  }

  static boolean isCalledHtml(Metadata stream) {
    return NAMED_HTML.matcher(stream.name()).find()
        || NAMED_HTML.matcher(stream.contentType().orElse("")).find();
  }

  String description() {
    return description;
  }

  boolean mayHoldOthers() {
    return EnumSet.of(TAR, ZIP, COMPRESSED, MAIL, MAILBOX, PDF).contains(this);
  }

  /** Before POSIX, only its checksum marked a header. */
  private static boolean isOldTar(String start) {
    return start.length() >= 512
        && start.charAt(0) != 0
        && start.substring(148, 156).matches(" *[0-7]+[ \0]+")
        && start.charAt(99) == 0
        && TarUtils.verifyCheckSum(start.substring(0, 512).getBytes(ISO_8859_1));
  }

  private static boolean isMail(String start, Metadata metadata) {
    Matcher headers = HEADERS.matcher(start);
    return headers.lookingAt()
        && (OF_A_MAILER.matcher(headers.group(1)).find()
            || NAMED_MAIL.matcher(metadata.name()).find()
            || NAMED_MAIL.matcher(metadata.contentType().orElse("")).find());
  }

  /** The name settles what is in doubt, since Markdown and notes may start with a tag too. */
  private static boolean isHtml(String start, Metadata metadata) {
    Matcher page = PAGE.matcher(start);
    boolean namedOther = NAMED_OTHER.matcher(metadata.name()).find();
    return (page.lookingAt()
            && (!namedOther || ANOTHER_TAG.matcher(start.substring(page.end() - 1)).lookingAt()))
        || (isCalledHtml(metadata) && TAG.matcher(start).find())
        || (FRAGMENT.matcher(start).lookingAt() && !namedOther);
  }

  private static boolean isNoise(String start) {
    if (start.contains("\0") || start.startsWith("\377\376") || start.startsWith("\376\377")) {
      return false;
    }
    String controls = start.replaceAll("[^\001-\006\016-\031\034-\037]", "");
    return 50 * controls.length() > start.length()
        && controls.chars().distinct().count() >= CONTROL_KINDS;
  }

  private static String start(Head document) {
    ByteBuffer bytes = document.bytes();
    return ISO_8859_1.decode(bytes.limit(Math.min(ENOUGH, bytes.limit()))).toString();
  }
}
