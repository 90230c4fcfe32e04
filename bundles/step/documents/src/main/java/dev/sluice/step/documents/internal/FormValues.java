package dev.sluice.step.documents.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.pdfbox.cos.COSArray;
import org.apache.pdfbox.cos.COSBase;
import org.apache.pdfbox.cos.COSDictionary;
import org.apache.pdfbox.cos.COSName;
import org.apache.pdfbox.cos.COSStream;
import org.apache.pdfbox.cos.COSString;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.apache.pdfbox.pdmodel.PDPage;
import org.apache.pdfbox.pdmodel.interactive.form.PDAcroForm;
import org.apache.pdfbox.pdmodel.interactive.form.PDField;
import org.jspecify.annotations.Nullable;

/** What people have filled in or typed on a PDF, which is no part of what its pages draw. */
final class FormValues {
  private static final int MAX_DEPTH = 32;
  private static final int PASSWORD_FLAG = 1 << 13;
  private static final COSName FREE_TEXT = COSName.getPDFName("FreeText");

  /** The entries that a widget may take from the fields above it. */
  private static final List<COSName> INHERITED =
      List.of(COSName.FT, COSName.FF, COSName.T, COSName.V, COSName.OPT);

  private static final List<COSName> OWN =
      List.of(COSName.SUBTYPE, COSName.RECT, COSName.F, COSName.AP, COSName.AS, COSName.CONTENTS);

  /** Widgets that no page lists. They count as being on the first. */
  private final List<COSDictionary> strays = new ArrayList<>();

  FormValues(PDDocument document) {
    PDAcroForm form = document.getDocumentCatalog().getAcroForm(null);
    if (form != null) {
      Set<COSDictionary> placed = Collections.newSetFromMap(new IdentityHashMap<>());
      document.getPages().forEach(page -> annotations(page).forEach(placed::add));
      for (PDField field : form.getFieldTree()) {
        field.getWidgets().stream()
            .map(widget -> widget.getCOSObject())
            .filter(widget -> !placed.contains(widget))
            .forEach(strays::add);
      }
    }
  }

  /** The values on the next page. */
  List<String> on(PDPage page) {
    return detach(page).stream().map(FormValues::value).filter(value -> !value.isEmpty()).toList();
  }

  /** Copies of the next page's annotations that have a value, which lead to no other page. */
  List<COSDictionary> detach(PDPage page) {
    List<COSDictionary> copies =
        Stream.concat(annotations(page), strays.stream())
            .map(FormValues::copy)
            // A value in a stream is inflated only when the document is opened to be read.
            .filter(copy -> copy.getCOSStream(COSName.V) != null || !value(copy).isEmpty())
            .toList();
    strays.clear();
    return copies;
  }

  private static Stream<COSDictionary> annotations(PDPage page) {
    return elements(page.getCOSObject().getDictionaryObject(COSName.ANNOTS))
        .filter(COSDictionary.class::isInstance)
        .map(COSDictionary.class::cast);
  }

  private static COSDictionary copy(COSDictionary annotation) {
    var copy = new COSDictionary();
    OWN.forEach(key -> copy.setItem(key, annotation.getItem(key)));
    Stream.iterate(annotation, Objects::nonNull, node -> node.getCOSDictionary(COSName.PARENT))
        .limit(MAX_DEPTH)
        .forEach(
            node ->
                INHERITED.stream()
                    .filter(key -> !copy.containsKey(key))
                    .forEach(key -> copy.setItem(key, node.getItem(key))));
    return copy;
  }

  private static String value(COSDictionary field) {
    COSBase value = field.getDictionaryObject(COSName.V);
    String text =
        switch (field.getNameAsString(COSName.FT, "")) {
          case "Tx" -> field.getFlag(COSName.FF, PASSWORD_FLAG) ? "" : typed(value);
          case "Ch" ->
              String.join(", ", elements(value).map(each -> shown(field, text(each))).toList());
          case "Btn" -> ticked(field, text(value));
          default ->
              FREE_TEXT.equals(field.getCOSName(COSName.SUBTYPE))
                  ? field.getString(COSName.CONTENTS, "")
                  : "";
        };
    return text.strip().replaceAll("\\r\\n?", "\n");
  }

  /** A choice may be stored as a code, paired with the words that are shown. */
  private static String shown(COSDictionary field, String code) {
    return elements(field.getDictionaryObject(COSName.OPT))
        .map(option -> elements(option).map(FormValues::text).toList())
        .filter(pair -> pair.size() == 2 && pair.get(0).equals(code))
        .map(pair -> pair.get(1))
        .findFirst()
        .orElse(code);
  }

  /** A state such as Yes says nothing without the field's name. */
  private static String ticked(COSDictionary button, String value) {
    String state = button.getNameAsString(COSName.AS, value);
    return state.isEmpty() || state.equals("Off")
        ? ""
        : button.getString(COSName.T, "") + ": " + state;
  }

  private static String typed(@Nullable COSBase value) {
    return value instanceof COSStream stream ? stream.toTextString() : text(value);
  }

  private static String text(@Nullable COSBase value) {
    if (value instanceof COSName name) {
      return name.getName();
    }
    return value instanceof COSString string ? string.getString() : "";
  }

  /** The elements of an array, or else the one value. */
  private static Stream<COSBase> elements(@Nullable COSBase value) {
    return value instanceof COSArray array
        ? IntStream.range(0, array.size()).mapToObj(array::getObject).filter(Objects::nonNull)
        : Stream.ofNullable(value);
  }
}
