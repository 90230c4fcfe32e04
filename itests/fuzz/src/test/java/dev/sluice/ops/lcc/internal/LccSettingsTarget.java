package dev.sluice.ops.lcc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.stream.StreamException;
import dev.sluice.itests.fuzz.Target;
import java.util.List;

/** The text as a node's CDI, as a value for each of its settings, and as a backup. */
public final class LccSettingsTarget implements Target {
  private static final String CDI =
      """
      <cdi><segment space="253" origin="8"><name>Ports</name><group replication="2" offset="1">
      <int size="2"><min>-5</min><map><relation><property>1</property><value>On</value></relation></map></int>
      <float size="2"><max>1e3</max></float><string size="8"/><eventid/><blob/></group></segment></cdi>""";

  private final List<Setting> settings = Cdi.parse(CDI).settings;

  @Override
  public List<byte[]> seeds() {
    return Target.texts(
        CDI,
        "# Sluice LCC backup, format 1\n# model=A\nPorts.Name=a\\x003db\n",
        "-1.5e2",
        "05.01.01.01.22.00.00.01");
  }

  @Override
  public void parse(byte[] input) throws Exception {
    String text = new String(input, UTF_8);
    Target.refusing(() -> Cdi.parse(text), StreamException.class);
    for (Setting setting : settings) {
      Target.refusing(
          () -> assertThat(setting.value().choose(text, setting.size())).hasSize(setting.size()),
          IllegalArgumentException.class);
    }
    Backup backup;
    try {
      backup = Backup.parse(text, "backup");
    } catch (ConfigurationException refused) {
      return;
    }
    assertThat(Backup.parse(backup.text(), "backup").lines()).isEqualTo(backup.lines());
  }
}
