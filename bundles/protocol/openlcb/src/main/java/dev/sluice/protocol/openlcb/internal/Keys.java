package dev.sluice.protocol.openlcb.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.plugin.ConfigurationException;
import dev.sluice.api.plugin.Option;
import dev.sluice.api.plugin.Options;
import dev.sluice.api.transport.bytes.SerialTransport;
import dev.sluice.protocol.openlcb.NodeId;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/** The keys that the service and the endpoints share, and how users write spaces and content. */
final class Keys {
  static final Option<List<String>> SERIAL =
      Option.list("serial", "serial ports with GridConnect adapters", port -> port);
  static final Option<Integer> BAUD =
      Option.integer("baud", "the speed of the serial ports, which are 8N1", 300, 4_000_000)
          .orElse("57600");
  static final Option<SerialTransport.FlowControl> FLOW_CONTROL =
      Option.choice("flow-control", "none, rts-cts or xon-xoff", SerialTransport.FlowControl.class)
          .orElse("none");
  static final Option<Integer> WINDOW =
      Option.integer("window", "the most bytes of a stream in flight", 1, 0xFFFF).orElse("2048");
  static final Option<Boolean> SEND_COUNT =
      Option.flag("send-count", "whether a stream ends with its number of bytes").orElse("true");
  static final Option<Duration> TIMEOUT =
      timeout("timeout", "how long a node may take to answer").orElse("20s");
  static final Option<Duration> PROCEED_TIMEOUT =
      timeout("proceed-timeout", "how long a node may hold a stream up").orElse("2m");
  static final Option<NodeId> NODE_ID =
      Option.of("node-id", "our node's unique ID, such as 02.01.0D.00.00.01", NodeId::parse);

  private Keys() {}

  static List<Option<?>> sharedAnd(Option<?>... own) {
    return Stream.concat(
            Stream.of(own),
            Stream.<Option<?>>of(
                SERIAL, BAUD, FLOW_CONTROL, WINDOW, SEND_COUNT, TIMEOUT, PROCEED_TIMEOUT))
        .toList();
  }

  static Plan plan(Options options, Services services) {
    var plan = new Plan();
    plan.oldContent = services.oldContent;
    options.find(NODE_ID).ifPresent(id -> plan.id = id);
    plan.window = options.get(WINDOW);
    plan.sendCount = options.get(SEND_COUNT);
    plan.timeout = options.get(TIMEOUT);
    plan.proceedTimeout = options.get(PROCEED_TIMEOUT);
    for (String port : options.get(SERIAL)) {
      plan.segments.add(
          () -> services.ports.open(port, options.get(BAUD), options.get(FLOW_CONTROL)));
    }
    return plan;
  }

  static int space(String text) {
    if (!text.matches("(?i)(0x)?\\p{XDigit}{1,2}")) {
      throw new ConfigurationException(
          "a space is one byte in hex, such as FD, and not \"" + text + "\"", "spaces");
    }
    return Integer.parseInt(text.replaceFirst("(?i)0x", ""), 16);
  }

  /** A content UID, {@code any}, or a word, which stands for a UID in the shared range. */
  static long content(String text) {
    if (text.equalsIgnoreCase("any")) {
      return Receivers.ANY;
    }
    if (!text.matches("[A-Za-z][\\w-]*") || text.matches("\\p{XDigit}{12}")) {
      return NodeId.parse(text).value();
    }
    var crc = new CRC32();
    crc.update(text.toLowerCase(Locale.ROOT).getBytes(UTF_8));
    return Plan.SHARED_RANGE | (crc.getValue() & 0xFF_FFFF);
  }

  private static Option<Duration> timeout(String key, String help) {
    return Option.duration(key, help + ", at least 3s");
  }
}
