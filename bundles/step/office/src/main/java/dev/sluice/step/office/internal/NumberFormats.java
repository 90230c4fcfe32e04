package dev.sluice.step.office.internal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.apache.poi.ss.usermodel.BuiltinFormats;
import org.apache.poi.ss.usermodel.DataFormatter;
import org.apache.poi.ss.usermodel.DateUtil;
import org.apache.poi.ss.util.NumberToTextConverter;
import org.xml.sax.SAXException;

/** Shows the numbers of a workbook in their formats, without losing a century or a digit. */
final class NumberFormats {
  private static final Pattern LITERAL = Pattern.compile("\"[^\"]*\"|\\\\.|\\[[^]]*]");

  /** The dates that Excel has built in for East Asia and Thailand, which POI does not know. */
  private static final Pattern LOCAL_DATE = Pattern.compile("2[7-9]|3[016]|5[0-478]|7[1-4]|81");

  private final DataFormatter formatter = new DataFormatter(Locale.US);
  private final Map<String, String> codes = new HashMap<>();
  private final List<String> styles = new ArrayList<>();
  private final boolean from1904;

  NumberFormats(ZipFile zip, String workbook) throws IOException, SAXException {
    from1904 =
        Elements.find(zip, workbook, "workbookPr").stream()
            .anyMatch(found -> found.get("date1904").matches("1|true"));
  }

  void define(String id, String code) {
    codes.put(id, code);
  }

  /** Notes the format of the next style. */
  void addStyle(String id) {
    int number = id.matches("\\d{1,5}") ? Integer.parseInt(id) : 0;
    String code = codes.getOrDefault(id, BuiltinFormats.getBuiltinFormat(number));
    if (!codes.containsKey(id) && LOCAL_DATE.matcher(id).matches()) {
      code = "yyyy-mm-dd";
    }
    styles.add(code == null ? "General" : withCentury(code));
  }

  String show(String stored, int style) {
    try {
      double value = Double.parseDouble(stored);
      String code = style < styles.size() ? styles.get(style) : "General";
      return code.equalsIgnoreCase("General") || code.equals("@")
          ? NumberToTextConverter.toText(value)
          : formatter.formatRawCellContents(value, 0, code, from1904);
    } catch (IllegalArgumentException notANumberOrAFormat) {
      return stored;
    }
  }

  /** A date with a year of two digits is ambiguous, so it is written as ISO 8601 has it. */
  private static String withCentury(String code) {
    String letters = LITERAL.matcher(code).replaceAll("").toLowerCase(Locale.ROOT);
    if (!DateUtil.isADateFormat(0, code) || !letters.contains("y") || letters.contains("yyy")) {
      return code;
    }
    return (letters.contains("d") ? "yyyy-mm-dd" : "yyyy-mm")
        + (letters.contains("h") ? " hh:mm" : "")
        + (letters.contains("s") ? ":ss" : "");
  }
}
