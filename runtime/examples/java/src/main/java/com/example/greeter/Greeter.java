package com.example.greeter;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.sluice.api.stream.ByteStreams;
import dev.sluice.api.stream.Metadata;
import dev.sluice.api.transport.HostPort;
import dev.sluice.protocol.pipestream.PipeStream;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** A component for an OSGi container, which sends one stream when it starts. */
@Component
public class Greeter {
  @Activate
  public Greeter(@Reference PipeStream pipes) {
    HostPort peer = HostPort.parse(System.getProperty("greeter.peer", "127.0.0.1:7443"));
    try (PipeStream.Client client = pipes.connect(peer)) {
      byte[] bytes = "hello".getBytes(UTF_8);
      client.send("inbox", ByteStreams.of(Metadata.named("greeting"), bytes)).join();
    }
  }
}
