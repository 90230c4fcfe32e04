package dev.sluice.itests.hyprstream;

import dev.sluice.itests.support.Run;
import dev.sluice.itests.support.Sluice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/** A running gateway with a hyprstream service, and the addresses that it got. */
record Gateway(Run run, String publishers, String subscribers) {
  static final String TCP = "publishers: 'tcp://127.0.0.1:0', subscribers: 'tcp://127.0.0.1:0'";

  static Gateway start(Sluice sluice, Path folder, String keys, String routes) throws IOException {
    Files.writeString(
        folder.resolve("gateway.yaml"), "services:\n  hyprstream: {" + keys + "}\n" + routes);
    return of(sluice.start("run", "gateway.yaml"));
  }

  static Gateway of(Run run) {
    run.awaitMessage("ready");
    String line =
        run.messages().lines().filter(text -> text.contains("ready")).findFirst().orElseThrow();
    List<String> addresses =
        Pattern.compile("(tcp|ipc)://[^\\s,)]+")
            .matcher(line)
            .results()
            .map(found -> found.group())
            .toList();
    return new Gateway(run, addresses.get(0), addresses.get(1));
  }

  String sink(String query) {
    return endpoint(publishers, query);
  }

  String source(String query) {
    return endpoint(subscribers, query);
  }

  private static String endpoint(String address, String query) {
    return address.startsWith("ipc")
        ? "hyprstream:chat?socket=" + address.substring("ipc://".length()) + "&" + query
        : address.replace("tcp", "hyprstream") + "/chat?" + query;
  }
}
