package dev.sluice.protocol.openlcb;

import dev.sluice.api.transport.HostPort;
import dev.sluice.api.transport.bytes.SerialTransport;
import org.osgi.annotation.versioning.ProviderType;

/** Begins nodes on the transports of the framework. Offered as a service. */
@ProviderType
public interface OpenLcb {
  /** A node that joins a GridConnect hub. */
  LccNode.Builder connect(HostPort hub);

  /** A node that runs a GridConnect hub, on loopback only. */
  LccNode.Builder listen(HostPort address);

  /** A node that joins a CAN bus through a GridConnect adapter. */
  LccNode.Builder serial(String port, int baud, SerialTransport.FlowControl flowControl);
}
