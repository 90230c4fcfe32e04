package dev.sluice.ops.lcc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.protocol.openlcb.NodeId;
import dev.sluice.protocol.openlcb.NodeInfo;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SettingsTest {
  private static List<Setting> segment(String content) {
    return Cdi.parse(
            "<cdi><segment space='253' origin='8'><name>S</name>" + content + "</segment></cdi>")
        .settings;
  }

  @Test
  void settingsLieByOffsetsAndCopiesAndActionsAreNeverAmongThem() {
    List<Setting> settings =
        segment(
            """
            <group replication='2' offset='2'><name>Line</name><int size='2'><name>Delay</name></int><group offset='1'/></group>\
            <action size='1'/><blob size='10'/><eventid/><float offset='-8'><name>Gain</name></float>""");
    assertThat(settings)
        .extracting(setting -> setting.path() + "@" + setting.address())
        .containsExactly("S.Line(0).Delay@10", "S.Line(1).Delay@13", "S.child4@27", "S.Gain@27");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<int",
        "<int size='9'/>",
        "<int offset='-9'/>",
        "<int size='x'/>",
        "<bit/>",
        "<group replication='999999999'/>"
      })
  void cdiThatCannotBeLaidOutIsRefused(String content) {
    assertThatThrownBy(() -> segment(content)).hasMessageContaining("cannot use the node's CDI");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          <int/>                                  | 256  | does not fit
          <int/>                                  | -1   | take it for 255
          <int/>                                  | 1.5  | whole number
          <int><min>-5</min><max>5</max></int>    | 6    | the most is 5
          <float size="2"/>                       | 1e6  | does not fit
          <string size="4"/>                      | four | 3 bytes
          <eventid/>                              | 1.2  | eight bytes
          <int><map><relation><property>1</property><value>On</value></relation></map></int> | 2 | 1=On
          """)
  void valueThatTheCdiDoesNotAllowIsRefused(String element, String text, String reason) {
    Setting setting = segment(element).get(0);
    assertThatThrownBy(() -> setting.value().choose(text, setting.size()))
        .hasMessageContaining(reason);
  }

  @ParameterizedTest
  @CsvSource({"3C00, 1.0", "C000, -2.0", "7BFF, 65504.0", "0001, 5.9604645E-8"})
  void halfPrecisionIsIeee754(String bits, String text) {
    Value half = segment("<float size='2'/>").get(0).value();
    assertThat(half.show(HexFormat.of().parseHex(bits))).isEqualTo(text);
    assertThat(half.parse(text, 2)).asHexString().isEqualTo(bits);
  }

  @ParameterizedTest
  @CsvSource({
    "FFFFFFFF, 00000000",
    "4142FFFF, 41420000",
    "EFBFBD00, 00000000",
    "C3BC00FF, C3BC0000"
  })
  void textThatJmriSavedIsRestoredWithoutItsErasedBytes(String held, String restored) {
    Value text = segment("<string size='4'/>").get(0).value();
    String saved = new String(HexFormat.of().parseHex(held), UTF_8).split("\0", 2)[0];
    assertThat(text.parse(text.fromBackup(saved), 4)).asHexString().isEqualTo(restored);
  }

  @Property(seed = "19", tries = 300)
  void whateverMemoryHoldsComesBackFromItsBackup(@ForAll long seed, @ForAll String name) {
    var random = new Random(seed);
    for (Setting setting :
        segment(
            "<int size='8'/><int size='2'><min>-1</min></int><float size='2'/><float/><float size='8'/><string size='9'/><eventid/>")) {
      var bytes = new byte[setting.size()];
      random.nextBytes(bytes);
      var line = new Backup.Line(name, setting.value().show(bytes));
      Backup backup =
          Backup.of(new NodeInfo(new NodeId(1), name, "", "", "", "", ""), List.of(line));

      assertThat(Backup.parse(backup.text(), "a file")).isEqualTo(backup);
      assertThat(setting.value().show(setting.value().parse(line.value(), setting.size())))
          .isEqualTo(line.value());
    }
  }

  @Test
  void fileThatIsNoBackupOfThisFormatIsRefused() {
    assertThatThrownBy(() -> Backup.parse("A.b=1\nnonsense\n", "f")).hasMessageContaining("line 2");
    assertThatThrownBy(() -> Backup.parse("# Sluice LCC backup, format 2\nA.b=1", "f"))
        .hasMessageContaining("upgrade");
    assertThatThrownBy(() -> Backup.parse("# Sluice LCC backup, format 1\nA.b=1", "f"))
        .hasMessageContaining("cut off");
  }
}
