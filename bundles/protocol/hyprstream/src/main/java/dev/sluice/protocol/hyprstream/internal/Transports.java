package dev.sluice.protocol.hyprstream.internal;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.message.MessageAddress;
import dev.sluice.api.transport.message.MessageTransport;
import dev.sluice.api.transport.message.MessageTransport.Ability;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Chooses among the installed transports, and refuses a setting that the chosen one cannot honour.
 *
 * @param installed the best last, as Declarative Services orders a list of references
 */
public record Transports(List<MessageTransport> installed) {
  public static final Option<String> NAME =
      Option.text("transport", "the ZeroMQ implementation: jeromq or zeromq").optional();

  /** Any can serve a subscriber over plain TCP. Under CURVE, JeroMQ cannot make the proxy wait. */
  public MessageTransport forSubscriber(
      Options options, List<MessageAddress> sockets, boolean curve) {
    boolean tcp = sockets.stream().allMatch(MessageAddress.Tcp.class::isInstance);
    return reaching(sockets, named(options).orElseGet(() -> tcp && !curve ? best() : ablest()));
  }

  /**
   * Publishers and proxies need what JeroMQ lacks, so they get it only by name or if it is alone.
   */
  public MessageTransport forSender(Options options, List<MessageAddress> sockets) {
    return reaching(sockets, named(options).orElseGet(this::ablest));
  }

  public static void require(MessageTransport transport, Ability ability, String complaint) {
    if (!transport.can(ability)) {
      throw new ConfigurationException(
          "the transport %s cannot %s, or use transport=zeromq"
              .formatted(transport.name(), complaint),
          NAME.key());
    }
  }

  public MessageTransport ablest() {
    return installed.stream()
        .filter(transport -> Arrays.stream(Ability.values()).allMatch(transport::can))
        .reduce((worse, better) -> better)
        .orElseGet(this::best);
  }

  private MessageTransport best() {
    return installed.get(installed.size() - 1);
  }

  private static MessageTransport reaching(
      List<MessageAddress> sockets, MessageTransport transport) {
    if (sockets.stream().anyMatch(MessageAddress.Ipc.class::isInstance)) {
      require(transport, Ability.UNIX_SOCKETS, "open a Unix socket; give a TCP address");
    }
    return transport;
  }

  private Optional<MessageTransport> named(Options options) {
    return options
        .find(NAME)
        .map(
            name ->
                find(name)
                    .orElseThrow(
                        () ->
                            new ConfigurationException(
                                "the transport \"%s\" is not installed; choose from %s"
                                    .formatted(
                                        name,
                                        installed.stream()
                                            .map(MessageTransport::name)
                                            .sorted()
                                            .collect(Collectors.joining(", "))),
                                NAME.key())));
  }

  private Optional<MessageTransport> find(String name) {
    return installed.stream()
        .filter(transport -> transport.name().equalsIgnoreCase(name))
        .reduce((worse, better) -> better);
  }
}
