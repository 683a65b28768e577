"""An independent Modbus device: modbus_peer.py REGISTERS_JSON [SERIAL_PORT].

Prints its TCP port (0 on a serial port) once it is ready. Each line of JSON on standard input
changes registers, and is answered with all of them.
"""

import asyncio
import json
import sys

from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
from pymodbus.server.async_io import ModbusSerialServer, ModbusTcpServer
from pymodbus.transaction import ModbusRtuFramer


def registers_in(text):
    return {int(number): value for number, value in json.loads(text).items()}


def say(value):
    sys.stdout.write(json.dumps(value) + "\n")
    sys.stdout.flush()


async def main(registers, serial_port):
    block = ModbusSparseDataBlock(registers_in(registers))
    context = ModbusServerContext({1: ModbusSlaveContext(hr=block, zero_mode=True)}, single=False)
    if serial_port:
        await ModbusSerialServer(context, ModbusRtuFramer, port=serial_port, baudrate=9600).start()
        say(0)
    else:
        server = ModbusTcpServer(context, address=("127.0.0.1", 0))
        serving = asyncio.create_task(server.serve_forever())
        await server.serving
        say(server.server.sockets[0].getsockname()[1])
    while line := await asyncio.to_thread(sys.stdin.readline):
        block.values.update(registers_in(line))
        say(block.values)


asyncio.run(main(*sys.argv[1:]))
