package dev.sluice.protocol.hyprstream.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.transport.jeromq.JeroMq;
import dev.sluice.transport.zeromq.ZeroMq;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TransportsTest {
  private static final List<MessageAddress> TCP = List.of(MessageAddress.parse("127.0.0.1:1"));
  private static final List<MessageAddress> UNIX = List.of(MessageAddress.parse("ipc://s"));
  private static final Options NONE = options(Map.of());
  private final Transports both = new Transports(List.of(new ZeroMq(), new JeroMq()));

  @Test
  void jeroMqIsTheDefaultOnlyForASubscriberOverPlainTcp() {
    assertThat(both.forSubscriber(NONE, TCP, false)).isInstanceOf(JeroMq.class);
    assertThat(
            List.of(
                both.forSubscriber(NONE, TCP, true),
                both.forSubscriber(NONE, UNIX, false),
                both.forSender(NONE, TCP)))
        .hasOnlyElementsOfType(ZeroMq.class);
  }

  @Test
  void betterRankedTransportServesEveryRole() {
    var deployed = new ZeroMq();
    var three = new Transports(List.of(new ZeroMq(), new JeroMq(), deployed));
    assertThat(
            List.of(
                three.forSubscriber(NONE, TCP, false),
                three.forSubscriber(NONE, TCP, true),
                three.forSender(NONE, TCP),
                three.forSender(options(Map.of("transport", "zeromq")), TCP)))
        .containsOnly(deployed);
  }

  @Test
  void eitherServesAloneWhatItCan() {
    assertThat(new Transports(List.of(new ZeroMq())).forSubscriber(NONE, TCP, false))
        .isInstanceOf(ZeroMq.class);
    var alone = new Transports(List.of(new JeroMq()));
    assertThat(alone.forSender(NONE, TCP)).isInstanceOf(JeroMq.class);
    assertThatThrownBy(() -> alone.forSender(NONE, UNIX)).hasMessageContaining("Unix socket");
  }

  @Test
  void unknownNameIsAnsweredWithTheChoices() {
    assertThatThrownBy(() -> both.forSender(options(Map.of("transport", "libzmq")), TCP))
        .hasMessageContaining("choose from jeromq, zeromq");
  }

  private static Options options(Map<String, String> given) {
    return Options.parse(List.of(Transports.NAME), given, Path.of(""));
  }
}
