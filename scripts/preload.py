import sys

from b3vol.workflow.forking import serve

if __name__ == "__main__":
    serve(int(sys.argv[1]))
